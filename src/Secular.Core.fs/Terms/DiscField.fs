/// The potential of a disc of unit mass, as a sum of circular rings, and its average over an orbit. The attraction of
/// the ring at r' is softened by its thickness: z² becomes z² + h²r'².
module internal Secular.Core.DiscField

open System
open System.Numerics
open MathNet.Numerics.Integration
open Secular

let private rule = GaussLegendreRule(0.0, 1.0, 48)
let private nodes, private weights = rule.Abscissas, rule.Weights

let private one, private tiny = Vector<float>.One, Vector 1e-30

/// √(1+x) − 1, with all its digits for small x.
let inline private rootBeyond (x: Vector<float>) : Vector<float> =
    x / (one + Vector.SquareRoot(Vector.MaxNative(tiny, one + x)))

/// 1/AGM(√(1+u), √(1+v)) − 1, which is Gauss's form of a ring's elliptic integral. It keeps its digits for small u, v.
/// Once the two means are 1 ± d times their average, with d under 0.02, the series of 2K(d)/π takes over.
let inline private beyondMonopole (u: Vector<float>) (v: Vector<float>) : Vector<float> =
    let mutable p = rootBeyond u
    let mutable q = rootBeyond v
    while Vector.GreaterThanAny(Vector.Abs(p - q), 0.02 * (one + one + p + q)) do
        let product = p + q + p * q
        p <- 0.5 * (p + q)
        q <- rootBeyond product
    let mean = 0.5 * (p + q)
    let inverse = one / (one + mean)
    let d2 = 0.25 * (inverse * (p - q)) * (inverse * (p - q))
    let higher = Vector(9.0 / 64.0) + d2 * (Vector(25.0 / 256.0) + 1225.0 / 16384.0 * d2)
    (d2 * (Vector 0.25 + d2 * higher) - mean) * inverse

/// The potential at a distance r from the centre and a height z, less a monopole that no orbit's average feels: that at
/// the centre, or with `isFar` that of a point mass. The nodes crowd about the nearest ring.
let private potential (disc: DiscData) (isFar: bool) (r: float) (z: float) : float =
    Jit.optimise ()
    let h2, low, high = disc.AspectRatio * disc.AspectRatio, log disc.Inner.Au, log disc.Outer.Au
    let centre, radius = Math.Clamp(log r, low, high), sqrt (max 0.0 (r * r - z * z))
    let width = Math.Clamp(sqrt (pown (log r - centre) 2 + h2 + pown (z / r) 2), 1e-6, 1.0)
    let first, last = Math.Asinh((low - centre) / width), Math.Asinh((high - centre) / width)
    let nearest, own = exp centre, Vector(r * r)
    let mutable sum = Vector<float>.Zero
    let mutable mass = Vector<float>.Zero

    for block in 0 .. nodes.Length / Vector<float>.Count - 1 do
        let i = block * Vector<float>.Count
        let growth = Vector.Exp(Vector first + (last - first) * Vector<float>(nodes, i))
        let x = (0.5 * width) * (growth - one / growth)
        let ring = nearest * Vector.Exp x
        let share = Vector<float>(weights, i) * (growth + one / growth) * Vector.Exp((2.0 - disc.Slope) * x)
        let thick, across = (1.0 + h2) * ring * ring, (2.0 * radius) * ring
        let reference, rest = (if isFar then own else thick), (if isFar then thick else own)
        let beyond = beyondMonopole ((rest + across) / reference) ((rest - across) / reference)
        sum <- sum + share * beyond / Vector.SquareRoot reference
        mass <- mass + share

    -Constants.G * Vector.Sum sum / Vector.Sum mass

/// The shape of an orbit against a disc: e, the square of the sine of its tilt, and its argument of pericentre.
[<Struct>]
type Shape = { E: float; Tilt: float; Argument: float }

/// The average over so many points of an orbit, evenly spaced in eccentric anomaly.
let average (disc: DiscData) (a: float) (points: int) (shape: Shape) : float =
    let e, isFar, sine = shape.E, a * a > disc.Inner.Au * disc.Outer.Au, sqrt shape.Tilt
    let along, across = sine * sin shape.Argument, sine * cos shape.Argument * sqrt (1.0 - e * e)
    let mutable sum = 0.0
    for k in 0 .. points - 1 do
        let struct (s, c) = Double.SinCosPi((2.0 * float k + 1.0) / float points)
        sum <- sum + (1.0 - e * c) * potential disc isFar (a * (1.0 - e * c)) (a * ((c - e) * along + s * across))
    sum / float points
