/// Linear least squares, for fits that a run makes many times.
module internal Secular.Core.Regression

open System
open MathNet.Numerics.LinearAlgebra

let dot (a: float[]) (b: float[]) : float =
    Jit.optimise ()
    let width = Numerics.Vector<float>.Count
    let mutable sums = Numerics.Vector<float>.Zero
    for block in 0 .. a.Length / width - 1 do
        sums <- sums + Numerics.Vector(a, block * width) * Numerics.Vector(b, block * width)
    let mutable sum = Numerics.Vector.Sum sums
    for i in a.Length - a.Length % width .. a.Length - 1 do
        sum <- sum + a[i] * b[i]
    sum

let norm (a: float[]) : float = sqrt (dot a a)

/// The sum of some rows, each times its factor.
let combine (factors: float[]) (rows: float[][]) : float[] =
    Jit.optimise ()
    let sum = Array.zeroCreate<float> rows[0].Length
    for k in 0 .. rows.Length - 1 do
        let factor, row = factors[k], rows[k]
        for i in 0 .. sum.Length - 1 do
            sum[i] <- sum[i] + factor * row[i]
    sum

/// Gives the coefficients whose products with the rows are nearest to any values. A slight ridge holds at 0 whatever
/// the rows leave undetermined.
let solve (ridge: float) (rows: float[][]) : float[] -> float[] =
    let columns = Array.transpose rows
    let norms = columns |> Array.map (fun column -> norm column + 1e-300)
    let gram = Array.zeroCreate<float>(norms.Length * norms.Length)
    for i in 0 .. norms.Length - 1 do
        for k in 0..i do
            let product = if i = k then 1.0 + ridge else dot columns[i] columns[k] / norms[i] / norms[k]
            gram[i * norms.Length + k] <- product
            gram[k * norms.Length + i] <- product

    let factors = CreateMatrix.Dense(norms.Length, norms.Length, gram).Cholesky()
    fun (values: float[]) ->
        let right = CreateVector.Dense(norms.Length, fun i -> dot columns[i] values / norms[i])
        Array.map2 (/) (factors.Solve(right).ToArray()) norms
