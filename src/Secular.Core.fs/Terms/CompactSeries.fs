/// The compact expansion to order 8, as a polynomial in the six invariants x1..x6 of Compact.fs.
///
/// Summing the multipoles shows that the coefficient of a monomial is Σ_m u_m u_{m+p} Q(m) α^(2m+p), where
/// u_m = (2m)!/(4^m m!²), p is the parity of the exponents of x4 and x6 together, and Q is a polynomial.
/// Each line of CompactSeries.txt holds a monomial's six exponents, then the forward differences of its Q at 0,
/// as exact fractions. They have one sign, so nothing cancels.
module internal Secular.Core.CompactSeries

open System.IO
open System.Reflection
open Secular

type private Monomial = { Powers: int list; Parity: int; Differences: float[] }

let private parse (line: string) : Monomial =
    let fields = line.Split ' '
    let fraction (text: string) = text.Split '/' |> Array.map float |> Array.reduce (/)
    let powers = [ for digit in fields[0] -> int digit - int '0' ]
    let parity = (powers[3] + powers[5]) % 2
    { Powers = powers; Parity = parity; Differences = Array.map fraction fields[1..] }

let private table: Lazy<Monomial[]> =
    lazy
        (use reader = new StreamReader(Assembly.GetExecutingAssembly().GetManifestResourceStream "CompactSeries.txt")
         reader.ReadToEnd().Trim().Split '\n' |> Array.map (fun line -> parse (line.Trim())))

let private byOrder: Lazy<Monomial[]>[] =
    Array.init 9 (fun order -> lazy (table.Value |> Array.filter (fun m -> 2 * List.sum m.Powers <= order)))

let private upTo (order: int) : Monomial[] = byOrder[order].Value

let rec private u (m: int) : float = if m = 0 then 1.0 else u (m - 1) * (float m - 0.5) / float m

/// Σ_m C(m,d) u_m u_{m+p} α^(2m+p).
let private series (alpha: float) (p: int) (d: int) : float =
    let mutable m = float d
    let mutable term = u d * u (d + p) * pown alpha (2 * d + p)
    let mutable sum = term
    while abs term > 1e-17 * (1.0 - alpha * alpha) * abs sum do
        term <- term * alpha * alpha * (m + 0.5) * (m + float p + 0.5) / ((m + 1.0 - float d) * (m + float p + 1.0))
        sum <- sum + term
        m <- m + 1.0
    sum

/// The number of monomials of the expansion to this order, without the constant.
let count (order: int) : int = (upTo order).Length

/// The coefficient of each monomial.
let coefficients (order: int) (alpha: float) : float[] =
    let sums = Array.init 2 (fun p -> Array.init (order + 1) (series alpha p))
    upTo order
    |> Array.map (fun m ->
        let mutable sum = 0.0
        for d in 0 .. m.Differences.Length - 1 do
            sum <- sum + m.Differences[d] * sums[m.Parity][d]
        sum)

/// The coefficients for the same pair with e reversed, which reverses x4 and x5.
let reversed (order: int) (values: float[]) : float[] =
    Array.map2 (fun (m: Monomial) (own: float) -> pown -1.0 (m.Powers[3] + m.Powers[4]) * own) (upTo order) values

/// The expansion at the invariants `x`, with `coefficient` giving each monomial's.
let expansion (order: int) (coefficient: int -> Expr) (x: Expr list) : Expr =
    upTo order
    |> Array.mapi (fun i m ->
        List.fold2 (fun (product: Expr) (factor: Expr) (n: int) -> product * factor ** n) (coefficient i) x m.Powers)
    |> Array.sum
