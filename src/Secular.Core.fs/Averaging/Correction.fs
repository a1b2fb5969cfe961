namespace Secular.Core

open System
open System.Runtime.Intrinsics
open Secular

/// What is known of a pair's second-order term at one ratio of semimajor axes.
[<NoComparison>]
type internal CorrectionState = {
    /// The inner and the outer orbit, their scales when the term was made, and their mean motions over Kepler's.
    Indices: int[]
    MadeAt: float[]
    Motions: float[]
    IsRetrograde: bool
    /// The polynomial's level, 0 while the term is left out, with its coefficients and its misfit.
    Level: int
    Coefficients: float[]
    Misfit: float
    /// The slopes that have been measured and kept, and how many have been measured in all.
    Measured: Slopes[]
    Drawn: int
    /// The least and the greatest value of each invariant for which the fit is trusted.
    Lowest: float[]
    Greatest: float[]
    /// The steps of the run when the term was made, and after which it is tried again even within those bounds.
    Since: int64
    NextTrial: int64
    /// The term's power of α, and the change of ln α after which it is made anew.
    Steepness: float
    Reach: float
    /// Whether the term has ever been on in this run.
    WasOn: bool
    /// The largest estimate so far of what is left out of the rates, and the harmonic behind it; none if the orbits
    /// came too close for the term.
    Remainder: float
    Harmonic: int[]
} with

    /// Whether it is a calibration's, which is never fitted again.
    member this.IsCalibrated: bool = this.Reach = infinity

    /// Whether its orbits are softened and have come near, so that it is left out for good.
    member this.IsDropped: bool = this.Reach = Double.MaxValue

/// A pair's second-order term in a run.
[<NoEquality; NoComparison>]
type internal Correction = { Orbits: OrbitConstants * OrbitConstants; Fit: CorrectionState; Energy: Term option }

/// What a run wants of its second-order terms.
[<NoEquality; NoComparison>]
type internal Fitter = {
    Accuracy: float
    /// Whether a term is on however small it is.
    IsForced: bool
    /// Whether semimajor axes change.
    Migrates: bool
    /// Whether it has so many test particles that their terms are tried less often within their bounds.
    IsCrowded: bool
}

/// Keeping a pair's second-order term right along its path.
///
/// The first fit is to shapes scattered about the first. Whenever a step leaves the range of invariants seen so far,
/// and otherwise at ever longer intervals, the fit is tried at the step's end. If it misses, it takes in the step's
/// stages and the step is made again. So it depends only on the trajectory, not on the samples or the duration.
module internal Correction =
    /// The most slopes that are kept. Beyond it, the older half is thinned.
    [<Literal>]
    let private Kept = 96

    let ofState (first: Hierarchy) (state: CorrectionState) : Correction =
        let inner, outer = first.Pair(state.Indices[0], state.Indices[1])
        let orbit (side: int) = (if side = 0 then inner else outer).At state.MadeAt[side]
        let term () =
            SecondOrder.term (state.Level, state.IsRetrograde) (state.Coefficients, state.Steepness) (orbit 0) (orbit 1)
        { Orbits = orbit 0, orbit 1; Fit = state; Energy = if state.Level > 0 then Some(term ()) else None }

    let private shapeOf (fit: CorrectionState) (vector: int -> Vector3D) : float[] =
        let vectors (side: int) =
            vector (State.row fit.Indices[side]), vector (State.row fit.Indices[side] + 3)
        PairShape.ofVectors (vectors 0) (vectors 1)

    /// A pair's invariants in a state, as the first six lanes. Only the sizes of e·j' and j·e' count.
    let private locate (fit: CorrectionState) (state: float[]) : Vector512<float> =
        let i, k = fit.Indices[0], fit.Indices[1]
        let x =
            PairShape.invariants
                fit.IsRetrograde
                (State.e state i)
                (State.j state i)
                (State.e state k)
                (State.j state k)
        Vector512.Create(x.GetLower(), Vector256.Abs(x.GetUpper()))

    /// Whether a term need not be tried at the state after so many steps.
    let holds (steps: int64) (state: float[]) (fit: CorrectionState) : bool =
        let x = locate fit state
        steps < fit.NextTrial
        && Vector512.GreaterThanOrEqualAll(x, Vector512.LoadUnsafe(&fit.Lowest[0]))
        && Vector512.LessThanOrEqualAll(x, Vector512.LoadUnsafe(&fit.Greatest[0]))

    /// Takes a state into the bounds, with a margin that is wider for a term that is left out, and sets the next trial.
    let private cover
        (fitter: Fitter)
        (inner: OrbitConstants, outer: OrbitConstants)
        (steps: int64)
        (state: float[])
        (fit: CorrectionState)
        : CorrectionState =
        let wait = (steps - fit.Since) / (if fitter.IsCrowded && min inner.Mass outer.Mass = 0.0 then 1L else 4L)
        let x, share = Array.init Lanes.Count (fun i -> (locate fit state)[i]), (if fit.Level > 0 then 0.15 else 0.5)
        let margin (i: int) = share * (abs x[i] + max 0.0 (fit.Greatest[i] - fit.Lowest[i])) + 1e-5
        {
            fit with
                Lowest = x |> Array.mapi (fun i own -> if own < fit.Lowest[i] then own - margin i else fit.Lowest[i])
                Greatest =
                    x |> Array.mapi (fun i own -> if own > fit.Greatest[i] then own + margin i else fit.Greatest[i])
                NextTrial = if fit.Level > 0 then steps + 1L + wait else Int64.MaxValue
        }

    /// Measures the slopes near some shapes, and keeps those where the orbits are apart.
    let private draw
        (orbits: OrbitConstants * OrbitConstants)
        (shapes: float[][])
        (fit: CorrectionState)
        : CorrectionState =
        let measure (i: int) (shape: float[]) =
            Slopes.scatter (fst orbits) (snd orbits) (fit.Drawn + i) shape |> Slopes.measure orbits fit.Motions
        let all = Array.append fit.Measured (shapes |> Array.mapi measure |> Array.choose id)
        let isKept (i: int) = all.Length <= Kept || i % 2 = 0 || 2 * i > all.Length
        {
            fit with
                Measured = all |> Array.indexed |> Array.filter (fst >> isKept) |> Array.map snd
                Drawn = fit.Drawn + shapes.Length
        }

    /// The misfit that is good enough: small beside the accuracy, or beside the next order. For a distant perturber
    /// that order is only a bound, which is seldom reached, and Lidov–Kozai cycles magnify any misfit. But no
    /// polynomial fits a very eccentric pair so closely.
    let private tolerance (fitter: Fitter) (fit: CorrectionState) : float =
        let share (own: Slopes) =
            let e, e' = PairShape.eccentricities own.Shape
            if own.Harmonic = Slopes.distant && e < 0.8 && e' < 0.5 then 0.01 else 0.1

        max
            fitter.Accuracy
            (fit.Measured
             |> Array.averageBy (fun own -> 0.002 * Slopes.size own.Changes + share own * own.Remainder))

    /// The lowest level, from the present one up, that fits. Each needs twice as many changes as it has coefficients.
    let private solve
        (fitter: Fitter)
        (orbits: OrbitConstants * OrbitConstants)
        (start: CorrectionState)
        : CorrectionState =
        let at (level: int) (fit: CorrectionState) : CorrectionState option =
            let wanted = 2 + 2 * (SecondOrder.basis level).Length / 5
            let near =
                Array.init (max 0 (wanted - fit.Measured.Length)) (fun i -> fit.Measured[i % fit.Measured.Length].Shape)
            let full = draw orbits near fit
            if 4 * full.Measured.Length < 3 * wanted then
                None
            else
                let coefficients, misfit = Slopes.fit level fit.IsRetrograde full.Measured
                Some { full with Level = level; Coefficients = coefficients; Misfit = misfit; WasOn = true }

        let rec climb (fit: CorrectionState) : CorrectionState =
            if fit.Misfit <= tolerance fitter fit || fit.Level = SecondOrder.highestLevel then
                fit
            else
                match at (fit.Level + 1) fit with
                | Some higher when higher.Misfit < fit.Misfit -> climb higher
                | _ -> fit

        at (max 1 start.Level) start |> Option.fold (fun _ fit -> climb fit) start

    /// Tries a term at a state, and fits it again, also to the shapes `along` the way there, if it misses.
    let private attempt
        (fitter: Fitter)
        (orbits: OrbitConstants * OrbitConstants)
        (along: float[][])
        (state: float[])
        (fit: CorrectionState)
        : CorrectionState =
        match Slopes.measure orbits fit.Motions (shapeOf fit (State.vectorAt state)) with
        | None -> { fit with Level = 0; Remainder = infinity; Harmonic = [||] }
        | Some own ->
            let tried = { fit with Measured = Array.append (if fit.Level > 0 then fit.Measured else [||]) [| own |] }
            let missed (fit: CorrectionState) = Slopes.misfit fit.Level fit.IsRetrograde fit.Coefficients own
            let isGood =
                missed fit
                <= (if fit.Level > 0 then
                        2.0 * max fit.Misfit (tolerance fitter tried)
                    else
                        10.0 * fitter.Accuracy)
            let next =
                if isGood && (fit.Level > 0 || not fitter.IsForced) then
                    // A term that is left out needs its slopes only to follow α.
                    if fit.Level > 0 || fitter.Migrates then
                        draw orbits [||] tried
                    else
                        { tried with Measured = [||] }
                else
                    solve fitter orbits (draw orbits along tried)
            // Beyond the shapes that can be measured, the polynomial may miss by a quarter of the term.
            let size = Slopes.size own.Changes
            let beyond = if PairShape.isAtBound own.Shape then 0.25 * size else 0.0
            let remainder = own.Remainder + (if next.Level > 0 then next.Misfit + beyond else size)
            if remainder > fit.Remainder then
                { next with Remainder = remainder; Harmonic = own.Harmonic }
            else
                next

    /// Finds how the term depends on α, from its last slopes and the same at a slightly smaller α.
    let private steepen
        (fitter: Fitter)
        (inner: OrbitConstants, outer: OrbitConstants)
        (fit: CorrectionState)
        : CorrectionState =
        let step, moved = -1e-5, ({ inner with A = inner.A * exp -1e-5 }, outer)
        match
            Array.tryLast fit.Measured
            |> Option.map (fun own -> own, Slopes.measure moved fit.Motions own.Shape)
        with
        | Some(own, Some other) when Slopes.size own.Changes > 0.0 ->
            let size = Slopes.size own.Changes
            let slopes =
                Array.init 5 (fun i ->
                    (other.Changes[i] * own.Weights[i] * own.Steps[i] / (other.Weights[i] * other.Steps[i])
                     - own.Changes[i])
                    / step)
            let steepness = 0.5 * Array.sum (Array.map2 (*) slopes own.Changes) / (size * size)
            let rest = Slopes.size (Array.map2 (fun slope change -> slope - steepness * change) slopes own.Changes)
            let reach = min (0.2 / abs steepness) (max fitter.Accuracy (0.02 * size) / rest)
            {
                fit with
                    Steepness = steepness
                    Reach = Math.Clamp(reach, (if fit.Level > 0 then 1e-4 else 2e-3), 0.05)
            }
        | _ -> fit

    /// A term made afresh for a state, after so many steps. It keeps what an earlier one of the pair has found.
    let renew
        (fitter: Fitter)
        (first: Hierarchy)
        (steps: int64)
        (state: float[])
        (earlier: CorrectionState)
        : Correction =
        let blank = {
            earlier with
                MadeAt = earlier.Indices |> Array.map (fun i -> state[State.scaleRow first i])
                IsRetrograde = (State.j state earlier.Indices[0]).Dot(State.j state earlier.Indices[1]) < 0.0
                Level = 0
                Coefficients = [||]
                Measured = [||]
                Lowest = Array.create Lanes.Count infinity
                Greatest = Array.create Lanes.Count -infinity
                Since = steps
                Reach = 0.01
        }
        let orbits = (ofState first blank).Orbits
        let fit = attempt fitter orbits [||] state blank |> cover fitter orbits steps state
        ofState first (if fitter.Migrates then steepen fitter orbits fit else fit)

    /// The term times the factor that best fits some of its slopes, which are given as they were and as they are now.
    /// None if that misses them by more than it did.
    let private rescaled
        (fitter: Fitter)
        (before: Slopes[], now: Slopes[])
        (fit: CorrectionState)
        : CorrectionState option =
        let missed (slopes: Slopes[]) (factor: float) =
            let coefficients = Array.map ((*) factor) fit.Coefficients
            slopes
            |> Array.averageBy (fun own -> pown (Slopes.misfit fit.Level fit.IsRetrograde coefficients own) 2)

        // That is a parabola in the factor.
        let factor =
            0.5 * (missed now -1.0 - missed now 1.0) / (missed now -1.0 + missed now 1.0 - 2.0 * missed now 0.0)
        let growth = sqrt (missed now 0.0 / missed before 0.0)

        // Changes are shares of the first-order rates, and their weights turn the polynomial into those.
        let grown (own: Slopes) = {
            own with
                Changes = Array.map ((*) growth) own.Changes
                Weights = Array.map ((*) (growth / factor)) own.Weights
        }

        if sqrt (missed now factor) <= max (tolerance fitter fit) (1.2 * growth * sqrt (missed before 1.0)) then
            Some {
                fit with
                    Coefficients = Array.map ((*) factor) fit.Coefficients
                    Measured = Array.map grown fit.Measured
                    Misfit = growth * fit.Misfit
            }
        else
            None

    /// A term for a pair that keeps to its shapes while its masses change. It keeps its bounds, and is only multiplied
    /// if some of its slopes allow that. Otherwise all are measured again.
    let carry
        (fitter: Fitter)
        (first: Hierarchy)
        (steps: int64)
        (state: float[])
        (earlier: CorrectionState)
        : Correction =
        let moved = { earlier with MadeAt = earlier.Indices |> Array.map (fun i -> state[State.scaleRow first i]) }
        let orbits, all = (ofState first moved).Orbits, earlier.Measured

        let again (slopes: Slopes[]) : Slopes[] option =
            let found = slopes |> Array.choose (fun own -> Slopes.measure orbits earlier.Motions own.Shape)
            if found.Length = slopes.Length then Some found else None

        let refitted (measured: Slopes[]) : CorrectionState =
            let coefficients, misfit = Slopes.fit earlier.Level earlier.IsRetrograde measured
            { moved with Measured = measured; Coefficients = coefficients; Misfit = misfit }

        let carried () : CorrectionState option =
            let some = Array.splitInto 6 all |> Array.map Array.last
            again some
            |> Option.bind (fun now -> rescaled fitter (some, now) moved)
            |> Option.orElseWith (fun () -> Option.map refitted (again all))

        match (if earlier.Level > 0 then carried () else None) with
        | Some fit -> attempt fitter orbits [||] state fit |> steepen fitter orbits |> ofState first
        | None -> renew fitter first steps state earlier

    let private unmeasured (motions: float[]) (inner: int, outer: int) : CorrectionState = {
        Indices = [| inner; outer |]
        MadeAt = [| 1.0; 1.0 |]
        Motions = motions
        IsRetrograde = false
        Level = 0
        Coefficients = [||]
        Misfit = 0.0
        Measured = [||]
        Drawn = 0
        Lowest = Array.create Lanes.Count -infinity
        Greatest = Array.create Lanes.Count infinity
        Since = 0L
        NextTrial = Int64.MaxValue
        Steepness = 0.0
        Reach = infinity
        WasOn = false
        Remainder = 0.0
        Harmonic = [||]
    }

    /// A pair's term at the start of a run, for orbits with these mean motions over Kepler's.
    let start
        (fitter: Fitter)
        (first: Hierarchy)
        (motions: float[])
        (state: float[])
        (inner: int, outer: int)
        : Correction =
        renew fitter first 0L state (unmeasured [| motions[inner]; motions[outer] |] (inner, outer))

    /// The term that a calibration gives a pair.
    let calibrated (first: Hierarchy) (inner: int, outer: int) (pair: FittedPair) : Correction =
        ofState first {
            unmeasured [| 1.0; 1.0 |] (inner, outer) with
                IsRetrograde = pair.IsRetrograde
                Level = (SecondOrder.levelOf pair.Coefficients.Length).Value
                Coefficients = pair.Coefficients |> Array.map ((*) (first.Pair(inner, outer) ||> SecondOrder.unit))
                WasOn = true
                Remainder = pair.Error
        }

    /// Whether α has moved so far that the term must be made anew.
    let hasMoved (first: Hierarchy) (state: float[]) (fit: CorrectionState) : bool =
        let stretch (side: int) = state[State.scaleRow first fit.Indices[side]] / fit.MadeAt[side]
        abs (2.0 * log (stretch 0 / stretch 1)) > fit.Reach

    /// Tries a term at the end of a proposed step. Its energy is the same object unless it has changed.
    let review
        (fitter: Fitter)
        (first: Hierarchy)
        (steps: int64)
        (stages: Rows)
        (last: float[])
        (own: Correction)
        : Correction =
        let along = [| for lane in [ 1; 3; 5 ] -> shapeOf own.Fit (fun row -> stages.Vector(row, lane)) |]
        let fit = attempt fitter own.Orbits along last own.Fit |> cover fitter own.Orbits steps last
        if fit.Level = own.Fit.Level && obj.ReferenceEquals(fit.Coefficients, own.Fit.Coefficients) then
            { own with Fit = fit }
        else
            ofState first fit
