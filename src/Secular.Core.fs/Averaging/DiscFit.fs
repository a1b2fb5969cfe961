namespace Secular.Core

open System
open System.Collections.Concurrent
open MathNet.Numerics.LinearAlgebra
open Secular

/// The least and the greatest of an orbit's eccentricity, and of the sine of its tilt to a disc.
[<Struct>]
type internal DiscRange = { LowE: float; HighE: float; LowSine: float; HighSine: float }

/// All that a disc's term on one orbit follows from. The names of its fields are part of a checkpoint's format.
type internal DiscState = {
    OrbitIndex: int
    /// The disc's place among the spins.
    DiscIndex: int
    /// The orbit's scale and recoil when the term was made.
    AtScale: float
    AtRecoil: float
    /// The shapes that the orbit is known to have had.
    Shapes: DiscRange
    /// The level that its last fit needed, below which none is tried.
    LeastLevel: int
}

/// A disc's term on one orbit.
[<NoEquality; NoComparison>]
type internal DiscFit = {
    State: DiscState
    /// The shapes for which it holds, and the relative change of a.
    Holds: DiscRange
    Reach: float
    /// The measured error of its rates.
    Error: float
    /// The term, for the orbit's and the disc's masses at any time.
    TermOf: OrbitConstants -> Spin -> Term
}

/// Fits `DiscTide` to `DiscField`. The samples lie on a grid, so each variable has a small fit of its own, and a wide
/// range in one cannot spoil the rates in the other.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal DiscFit =
    let shapeOf (e: Vector3D) (j: Vector3D) (normal: Vector3D) : DiscRange =
        let size, sine = min 1.0 e.Norm, min 1.0 (j.Cross(normal).Norm / j.Norm)
        { LowE = size; HighE = size; LowSine = sine; HighSine = sine }

    let union (a: DiscRange) (b: DiscRange) : DiscRange = {
        LowE = min a.LowE b.LowE
        HighE = max a.HighE b.HighE
        LowSine = min a.LowSine b.LowSine
        HighSine = max a.HighSine b.HighSine
    }

    let contains (outer: DiscRange) (inner: DiscRange) : bool =
        inner.LowE >= outer.LowE
        && inner.HighE <= outer.HighE
        && inner.LowSine >= outer.LowSine
        && inner.HighSine <= outer.HighSine

    /// The eccentricity at which an orbit's range of distance reaches the disc's; negative if a lies within that.
    let reaching (disc: DiscData) (a: float) : float = max (disc.Inner.Au / a - 1.0) (1.0 - disc.Outer.Au / a)

    /// The shapes with a margin. It takes an orbit that is clear of the disc at most half of the way there.
    let private widen (disc: DiscData) (a: float) (seen: DiscRange) : DiscRange =
        let ofE, ofSine = 0.03 + 0.3 * (seen.HighE - seen.LowE), 0.03 + 0.3 * (seen.HighSine - seen.LowSine)
        let room = reaching disc a - seen.HighE
        let above = if room > 0.0 then min ofE (max (0.5 * room) (0.3 * disc.AspectRatio)) else ofE
        {
            LowE = max 0.0 (seen.LowE - ofE)
            HighE = min 1.0 (seen.HighE + above)
            LowSine = max 0.0 (seen.LowSine - ofSine)
            HighSine = min 1.0 (seen.HighSine + ofSine)
        }

    let private chartOf (isFar: bool) (width: float) (range: DiscRange) : DiscTide.Chart =
        let far = if isFar then 1.0 else 0.0
        let ofE (e: float) = e * e / (1.0 - far * e * e)
        let ofSine (sine: float) = sqrt (sqrt (1.0 + sine * sine / width))
        let both (sign: float) =
            0.5 * (ofE range.HighE + sign * ofE range.LowE), 0.5 * (ofSine range.HighSine + sign * ofSine range.LowSine)
        let steepest = pown range.HighSine 2
        {
            Far = far
            Width = width
            Middles = both 1.0
            Halves = both -1.0
            Unit = ofE range.HighE * steepest / (width + steepest)
        }

    /// The shape at two coordinates of a chart, each from −1 to 1.
    let private shapeAt (chart: DiscTide.Chart) (x: float) (y: float) (argument: float) : DiscField.Shape =
        let u, v = fst chart.Middles + x * fst chart.Halves, snd chart.Middles + y * snd chart.Halves
        { E = sqrt (u / (1.0 + chart.Far * u)); Tilt = chart.Width * (pown v 4 - 1.0); Argument = argument }

    /// Gives the coefficients of a level for any average.
    let private coefficients (chart: DiscTide.Chart) (level: int) : (DiscField.Shape -> float) -> float[] =
        let degree, harmonics = DiscTide.levels[level]
        let angles (count: int) = Array.init count (fun i -> Math.PI * (float i + 0.5) / float count)
        let nodes, turns = angles (degree + 1), angles (harmonics + 1)
        let shapes = nodes |> Array.map (fun angle -> shapeAt chart (cos angle) (cos angle) 0.0)
        let squeezes = shapes |> Array.map (fun shape -> 1.0 - chart.Far * shape.E * shape.E)

        // MathNet's QR hands even such small matrices to the thread pool, whose threads then spin. Its SVD does not,
        // but it loses small singular values unless the entries are of order 1.
        let solvers (size: int -> float) : (Matrix<float> -> Matrix<float>)[] = [|
            let largest = Array.init nodes.Length size |> Array.max
            for k in 0..harmonics do
                let entry (p: int) (n: int) = pown (size p / largest) k * cos (float n * nodes[p])
                let factors = CreateMatrix.Dense(nodes.Length, nodes.Length - k, entry).Svd()
                fun values -> factors.Solve(values).Divide(pown largest k)
        |]

        let byE = solvers (fun p -> pown shapes[p].E 2 / (squeezes[p] * chart.Unit))
        let byTilt = solvers (fun p -> shapes[p].Tilt / (chart.Width + shapes[p].Tilt))

        let sampled (truth: DiscField.Shape -> float) (turn: float) =
            CreateMatrix.Dense(
                nodes.Length,
                nodes.Length,
                fun p q -> squeezes[p] ** 1.5 * truth { E = shapes[p].E; Tilt = shapes[q].Tilt; Argument = 0.5 * turn }
            )

        let harmonic (samples: Matrix<float>[]) (k: int) : float[] =
            let share (turn: float) =
                (if k = 0 then 1.0 else 2.0) * cos (float k * turn) / float turns.Length
            let amplitudes = Array.map2 (fun turn (own: Matrix<float>) -> own.Multiply(share turn)) turns samples
            Array.reduce (+) amplitudes |> byE[k] |> _.Transpose() |> byTilt[k] |> _.ToColumnMajorArray()

        fun (truth: DiscField.Shape -> float) ->
            let all = Array.collect (harmonic (Array.map (sampled truth) turns)) [| 0..harmonics |]
            // A constant moves nothing, and would hide errors of the energy.
            if chart.Far = 0.0 then Array.updateAt 0 0.0 all else all

    let private tapes: TermTemplate -> Tape = Memo.once (fun template -> Tape.record [ template.Energy ])

    let private fitted (chart: DiscTide.Chart) (level: int) (values: float[]) (shape: DiscField.Shape) : float =
        let e, sine, cosine = shape.E, sqrt shape.Tilt, sqrt (1.0 - shape.Tilt)
        let apse = Vector3D(cos shape.Argument, sin shape.Argument * cosine, sin shape.Argument * sine)
        let rows =
            State.ofVectors [ e * apse; sqrt (1.0 - e * e) * Vector3D(0.0, -sine, cosine); Vector3D(0.0, 0.0, 1.0) ]
        let parameters = Array.append (Array.ofList chart.Values) values
        (Interpreter.run (tapes (DiscTide.template level)) parameters (fun slot row -> rows[6 * slot + row]))[0]

    /// The slopes that set the rates of the apse, the node and e, at some shapes of a chart.
    let private slopes (chart: DiscTide.Chart) (energy: DiscField.Shape -> float) : float[][] = [|
        for x, y, argument in [ 0.8, 0.75, 0.3; -0.6, 0.7, 1.1; 0.55, -0.65, 0.7; -0.7, -0.6, 1.4 ] do
            let along (measure: DiscField.Shape -> float) (dx: float, dy: float, turn: float) =
                let at (sign: float) =
                    shapeAt chart (x + sign * dx) (y + sign * dy) (argument + sign * turn)
                (energy (at 1.0) - energy (at -1.0)) / (measure (at 1.0) - measure (at -1.0))
            [|
                along (fun own -> own.E * own.E) (0.01, 0.0, 0.0)
                along _.Tilt (0.0, 0.01, 0.0)
                along (fun own -> own.Argument * max (own.E * own.E) own.Tilt) (0.0, 0.0, 0.01)
            |]
    |]

    /// The fewest points on the orbit that resolve the chart's most eccentric and tilted shapes.
    let private pointsFor (accuracy: float) (chart: DiscTide.Chart) (truth: int -> DiscField.Shape -> float) : int =
        let corner, least = shapeAt chart 0.97 0.97 0.6, truth 16 (shapeAt chart -0.97 -0.97 0.6)
        let rec double (points: int) (value: float) =
            let finer = if points < 1024 then truth (2 * points) corner else value
            if abs (finer - value) <= 1e-3 * accuracy * abs (finer - least) then
                points
            else
                double (2 * points) finer
        double 8 (truth 8 corner)

    /// The average at a semimajor axis. A disc around an orbit is centred on both of its sides.
    let private averaged (disc: DiscData) (recoil: float) (a: float) (points: int) (shape: DiscField.Shape) : float =
        let at (share: float) = DiscField.average disc (share * a) points shape
        at (1.0 - recoil) + (if recoil > 0.0 then (1.0 - recoil) / recoil * at recoil else 0.0)

    let private recoilOf (accuracy: float) (disc: DiscData) (a: float) (recoil: float) : float =
        if a < disc.Inner.Au && recoil > 0.1 * accuracy then recoil else 0.0

    /// The term for nearly circular orbits near the disc's plane. The next order is 1e-7 of it.
    let linear (orbit: OrbitConstants) (spin: Spin) : Term =
        let disc = fst spin.Disc.Value
        let step = 3e-4 * min 1.0 (Double.Hypot(disc.AspectRatio, max 0.0 (reaching disc orbit.A)))
        let at (e: float) (sine: float) =
            averaged disc (recoilOf 1e-6 disc orbit.A orbit.Recoil) orbit.A 8 {
                E = e
                Tilt = sine * sine
                Argument = 0.0
            }
        let slope (value: float) = (value - at 0.0 0.0) / (step * step)
        DiscTide.linear (slope (at step 0.0), slope (at 0.0 step)) orbit spin

    /// The term of a state, at the lowest level that meets the accuracy.
    let create (accuracy: float) (first: Hierarchy) (state: DiscState) : DiscFit =
        let disc, a = fst first.Spins[state.DiscIndex].Disc.Value, first.Orbits[state.OrbitIndex].At(state.AtScale).A
        let range = widen disc a state.Shapes
        let gap = max 0.0 (reaching disc a - range.HighE)
        let clearance =
            Math.Clamp(
                Double.Hypot(disc.AspectRatio, gap / (if a > disc.Outer.Au then disc.Outer.Au / a else 1.0)),
                1e-3,
                10.0
            )
        let chart = chartOf (a > disc.Outer.Au && gap > 0.0) (clearance * clearance) range

        let truth (factor: float) = averaged disc (recoilOf accuracy disc a state.AtRecoil) (factor * a)

        let points = pointsFor accuracy chart (truth 1.0)
        let exact = slopes chart (truth 1.0 points)

        let rec climb (level: int) : int * float[] * float =
            let values = coefficients chart level (truth 1.0 points)
            let missed = Array.map2 (Array.map2 (-)) exact (slopes chart (fitted chart level values))
            let size (own: float[][]) = own |> Seq.collect id |> Seq.map abs |> Seq.max
            let error = size missed / size exact
            if error <= 0.3 * accuracy || level = DiscTide.levels.Length - 1 then
                level, values, error
            else
                climb (level + 1)

        let level, values, error = climb state.LeastLevel
        let reach, known = min 0.02 (0.3 * clearance), ConcurrentDictionary<float, float[]>(dict [ 1.0, values ])
        // The factors are made again, so that the many fits whose orbits never move do not keep them.
        let solver = lazy (coefficients chart level)
        let unitMass (factor: float) = known.GetOrAdd(factor, fun own -> solver.Value(truth own points))
        {
            State = { state with LeastLevel = level }
            Holds = range
            Reach = reach
            Error = error
            TermOf = fun orbit -> DiscTide.term (level, chart, reach) unitMass (orbit.At state.AtScale)
        }
