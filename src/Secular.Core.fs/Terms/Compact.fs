/// A compact pair: ⟨a'/Δ⟩ expanded in eccentricity and mutual inclination (Boué & Fabrycky 2014, section 2.1).
/// For any α = a/a', while e, e' and the mutual inclination, or its supplement, are small beside 1 − α.
module internal Secular.Core.Compact

open Secular

/// The six invariants of a pair, each of second order in eccentricity and mutual inclination.
[<NoComparison>]
type Invariants = {
    /// x1 = e·e
    E2: Expr
    /// x2 = e'·e'
    E2': Expr
    /// x3 = 1 − j·j'
    Tilt: Expr
    /// x4 = e·e'
    EE': Expr
    /// x5 = e·j'
    EJ': Expr
    /// x6 = j·e'
    JE': Expr
} with

    member x.List: Expr list = [ x.E2; x.E2'; x.Tilt; x.EE'; x.EJ'; x.JE' ]
    static member Of(x: Expr list) : Invariants = {
        E2 = x[0]
        E2' = x[1]
        Tilt = x[2]
        EE' = x[3]
        EJ' = x[4]
        JE' = x[5]
    }

/// As |e|²+|j|² = 1, the tilt is (|j−j'|² + e² + e'²)/2, which keeps its digits when it is small.
let invariants (inner: Orbit) (outer: Orbit) : Invariants =
    let e, j, e', j' = inner.E, inner.J, outer.E, outer.J
    {
        E2 = dot e e
        E2' = dot e' e'
        Tilt = (dot (j - j') (j - j') + dot e e + dot e' e') / 2.0
        EE' = dot e e'
        EJ' = dot e j'
        JE' = dot j e'
    }

/// The terms of order 2: Laplace–Lagrange theory.
let secondOrder (c: int -> Expr) (x: Invariants) : Expr = c 2 * (x.E2 + x.E2' - x.Tilt) + c 3 * x.EE'

/// The terms of order 4.
let fourthOrder (c: int -> Expr) (alpha: Expr) (x: Invariants) : Expr =
    c 4 * x.E2 * x.E2'
    + c 5 * (alpha ** 2 * x.E2 ** 2 + x.E2' ** 2)
    + c 6 * x.EE' ** 2
    + c 7 * x.Tilt ** 2
    + c 8 * x.EJ' ** 2
    + c 9 * x.JE' ** 2
    + c 10 * (alpha * x.Tilt * x.E2 + x.EE' * x.E2')
    + c 11 * (x.Tilt * x.E2' + alpha * x.EE' * x.E2)
    + c 12 * (x.Tilt * x.EE' - x.EJ' * x.JE')

/// The paper's orders take so many numbers from α: α itself and c1..c12.
[<Literal>]
let private Numbers = 13

let private numbers (alpha: float) : float[] =
    Array.init Numbers (fun k -> if k = 0 then alpha else Laplace.c alpha k)

/// ⟨a'/Δ⟩ to order 2 or 4, without its constant part.
let private expansion (order: int) (number: int -> Expr) (x: Invariants) : Expr =
    secondOrder number x + (if order = 4 then fourthOrder number (number 0) x else Expr.Zero)

/// The outer body feels the inner one at (1−x)α and, in Jacobi coordinates, the recoiling central mass at xα with e
/// reversed. Reversing j' leaves the average alone. The higher series has the sum of both in each coefficient.
/// This gives the number of parameters too.
let polynomial (order: int) : int * (Expr list -> Expr) =
    let direct, reflex = parameter 0, parameter 1

    let both (arguments: Expr list) =
        let x = Invariants.Of arguments
        direct * expansion order (fun i -> parameter (2 + i)) x
        + reflex
          * expansion order (fun i -> parameter (2 + Numbers + i)) { x with EE' = -x.EE'; EJ' = -x.EJ' }

    if order <= 4 then
        2 + 2 * Numbers, both
    else
        CompactSeries.count order, CompactSeries.expansion order parameter

/// The template of a polynomial in the invariants, with so many parameters. The expansion is about j·j' = +1, so a
/// retrograde pair is folded.
let ofPolynomial (retrograde: bool) (parameters: int, energy: Expr list -> Expr) : TermTemplate =
    let outer = Orbit.In 1
    let x = invariants (Orbit.In 0) (if retrograde then { outer with J = -outer.J } else outer)
    TermTemplate.OfPolynomial(parameters, x.List, Polynomial.monomials x.List.Length energy)

let private templates: Lazy<TermTemplate>[][] = [|
    for order in 2..2..8 -> [| for retrograde in [ false; true ] -> lazy (ofPolynomial retrograde (polynomial order)) |]
|]

let template (order: int) (retrograde: bool) : TermTemplate =
    templates[order / 2 - 1].[if retrograde then 1 else 0].Value

let term (order: int) (retrograde: bool) (inner: OrbitConstants) (outer: OrbitConstants) : Term =
    Fitted.ofPair (template order retrograde) inner outer (fun body ->
        let alpha, x, strength =
            outer.Sense * min (body.A / outer.A) Laplace.LargestRatio, body.Recoil, -Constants.G / outer.A
        let reflex = if x > 0.0 then strength * (1.0 - x) / x else 0.0
        if order <= 4 then
            Array.concat [ [| strength; reflex |]; numbers ((1.0 - x) * alpha); numbers (x * alpha) ]
        else
            Array.map2
                (fun (own: float) (recoil: float) -> strength * own + reflex * recoil)
                (CompactSeries.coefficients order ((1.0 - x) * alpha))
                (CompactSeries.coefficients order (x * alpha) |> CompactSeries.reversed order))
