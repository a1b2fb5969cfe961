namespace Secular.Core

open System
open Secular

/// How a body's spin is followed, and has been.
type internal SpinRegime = {
    Mode: SpinMode
    /// The mode that the last step called for.
    Next: SpinMode
    /// The steps in this mode, and how many must pass before a higher one is tried.
    Since: int64
    Wait: int64
    /// The time for which the axis, and the rate too, have followed their equilibrium.
    AxisTime: float
    RateTime: float
} with

    static member Start: SpinRegime = {
        Mode = SpinMode.Free
        Next = SpinMode.Free
        Since = 0L
        Wait = 0L
        AxisTime = 0.0
        RateTime = 0.0
    }

/// Decides, step by step, whether a body's spin may follow its equilibrium.
///
/// It may when it is there, when the spin is what limits the steps, and when the obliquity that the turning of the
/// plane would force is too small to matter. It is freed when that ceases to hold, or when the steps show that the
/// time scales do not separate. Each failed trial doubles the wait for the next, so modes cannot chatter.
[<Sealed>]
type internal SpinRule(hierarchy: Hierarchy, spin: Spin, accuracy: float, duration: float) =
    let orbit = hierarchy.Orbits[spin.Owner]
    let row, spinRow = State.row orbit.Index, State.axisRow hierarchy spin.Number
    let lengthRow, leverage = State.scaleRow hierarchy orbit.Index, orbit.Action / spin.Momentum
    let firstSpin = spin.Rate / orbit.MeanMotion

    /// The rate at which tides take the spin to its equilibrium, on a circular orbit of the first a.
    let firstRelaxation = TidalFriction.rate spin orbit.Central orbit * leverage * firstSpin

    /// The rate at which the axis circles the normal of a circular orbit, at the first a and rate of rotation.
    let firstPrecession = 1.5 * abs (Bulge.moment spin orbit) * orbit.Mass / (pown orbit.A 3 * spin.Momentum)

    /// Effects of the second order in this angle, or in this lag of the rotation, are within the accuracy.
    let allowed = sqrt accuracy

    /// The pseudo-synchronous rate over the first rate of rotation, and the rate of relaxation towards it.
    let equilibrium (e2: float) (j: float) (length: float) : struct (float * float) =
        let struct (f1, f2) = TidalFriction.firstTwo e2 j
        let l3 = length * length * length
        let lag = if spin.Quality > 0.0 then l3 * f1 / f2 else 1.0
        struct (f2 / (f1 * firstSpin * l3), firstRelaxation * lag * f1 / (l3 * l3 * l3 * l3))

    /// The equations of a locked rate do not follow masses that change.
    let mayLock = (hierarchy.MassTracks () orbit.Index).IsEmpty

    /// The rate at which a law for the semimajor axis changes the pseudo-synchronous rate, over that rate.
    let pace =
        hierarchy.TrackOf(orbit.Index, Varying.Axis)
        |> Option.fold (fun _ track -> 1.5 * abs (track.Rate hierarchy.Time / track.At hierarchy.Time)) 0.0

    /// The highest mode that the changes allow. A step would show that only after it had crossed them.
    let highest (relaxation: float) : SpinMode =
        if firstPrecession + relaxation = 0.0 then SpinMode.Free
        elif mayLock && pace < 0.2 * allowed * relaxation then SpinMode.Locked
        else SpinMode.Aligned

    /// Puts the spin in its equilibrium, and gives the orbit the angular momentum that this frees.
    let settle (next: SpinMode) (state: float[]) =
        let e, j = State.vectorAt state row, State.vectorAt state (row + 3)
        let total = leverage * j + State.vectorAt state spinRow
        let axis, angle = j.Cross total, j.AngleTo total
        let turn (v: Vector3D) = if axis.Norm > 0.0 then v.Rotate(axis, angle) else v

        let stretch (guess: float) (_: int) =
            let length = state[lengthRow]
            let struct (target, _) = equilibrium (e.Dot e / (length * length)) (j.Norm / length) (guess * length)
            (total.Norm - target) / (leverage * j.Norm)

        let factor = if next = SpinMode.Locked then List.fold stretch 1.0 [ 1..30 ] else 1.0
        State.put state row (factor * turn e)
        State.put state (row + 3) (factor * turn j)
        State.put state spinRow (total - leverage * State.vectorAt state (row + 3))
        state[lengthRow] <- factor * state[lengthRow]

    member _.Spin: Spin = spin

    /// Backward in time, friction drives a spin away from its equilibrium.
    member _.Warnings: Warning list = [
        if -duration * firstRelaxation > 3.0 then
            Warnings.create WarningCode.Unstable [ spin.Name ]
            <| Validation.text
                $"Backward in time, tides multiply any error in the spin of \"{spin.Name}\" by e every {1.0 / firstRelaxation:G3} yr, so its past cannot be recovered. Run forward from a guess instead."
    ]

    /// Judges a step of length h from its last variables, and the rates in the last lane of the rows from `rates` on.
    member _.Review(regime: SpinRegime, state: float[], rows: Rows, rates: int, h: float) : SpinRegime =
        let lane, length = Lanes.Count - 1, state[lengthRow]
        let j, momentum = State.vectorAt state (row + 3), State.vectorAt state spinRow
        let e2, size, own = pown ((State.vectorAt state row).Norm / length) 2, j.Norm, momentum.Norm
        let struct (target, relaxation) = equilibrium e2 (size / length) length
        let fast = firstPrecession * own / pown (size * length) 3 + relaxation

        let dj = rows.Vector(rates + row + 3, lane)
        let forced = j.Cross(dj).Norm / (size * size * fast)
        let ds = rows.Vector(rates + spinRow, lane)
        let lag = abs (ds.Dot momentum) / (own * own * relaxation)

        // An obliquity's tide must be small beside the eccentricity's, or do nothing in the whole run.
        let harmless =
            min allowed (allowed * max (sqrt e2) (1.0 / sqrt (abs duration * relaxation * own / (leverage * size))))

        let isTried, isRested = regime.Since >= 8L, regime.Since >= regime.Wait
        let mode = regime.Mode

        let next =
            match mode with
            | SpinMode.Free ->
                let tilt = if momentum.Dot j > 0.0 then momentum.Cross(j).Norm / (own * size) else 1.0
                let isThere = max tilt forced < 0.5 * harmless
                if isRested && fast * h > 1.0 && isThere then SpinMode.Aligned else mode
            | _ when forced > harmless || (isTried && fast * h < 20.0 && relaxation * h < 1.0) -> SpinMode.Free
            | SpinMode.Aligned ->
                let isThere = abs (own / target - 1.0) < 0.1 * allowed && own < 0.1 * leverage * size
                if isRested && relaxation * h > 1.0 && isThere then SpinMode.Locked else mode
            | _ when lag > 0.2 * allowed || (isTried && relaxation * h < 20.0) -> SpinMode.Aligned
            | _ -> mode

        {
            regime with
                Next = min next (highest relaxation)
                Since = regime.Since + 1L
                AxisTime = regime.AxisTime + (if mode <> SpinMode.Free then h else 0.0)
                RateTime = regime.RateTime + (if mode = SpinMode.Locked then h else 0.0)
        }

    /// At the start of the epoch that the rule is made for: calls for a lower mode if its changes do not allow this one.
    member _.Anticipate(regime: SpinRegime, state: float[]) : SpinRegime =
        let length = state[lengthRow]
        let e, j = (State.vectorAt state row).Norm / length, (State.vectorAt state (row + 3)).Norm / length
        let struct (_, relaxation) = equilibrium (e * e) j length
        { regime with Next = min regime.Next (highest relaxation) }

    /// Between steps: takes up the mode that the last one called for, and moves the variables to its equilibrium.
    member _.Settle(regime: SpinRegime, state: float[]) : SpinRegime =
        if regime.Next = regime.Mode then
            regime
        elif regime.Next > regime.Mode then
            settle regime.Next state
            { regime with Mode = regime.Next; Since = 0L }
        else
            let wait = if regime.Since < 100L then 2L * regime.Wait + 16L else 16L
            { regime with Mode = regime.Next; Since = 0L; Wait = wait }
