namespace Secular.Core

open System
open Secular

/// How an orbit's e moves in its plane, under equations that average no apse.
[<NoComparison>]
type private ApseMotion = {
    /// The mean rates at which e turns and shrinks.
    Turning: float
    Damping: float
    /// The centre about which it turns.
    Forced: Vector3D
    /// The share by which its length, or the strength of tides, swings within a turn.
    Swing: float
}

/// Decides when a close orbit's apse is averaged, and converts between its true and its averaged eccentricity.
///
/// It is averaged when it limits the steps of a long run, and all that averaging leaves out is small. It is freed when
/// that ceases to hold, or when the steps show that the time scales do not separate. Each trial doubles the wait for
/// the next, so modes cannot chatter. `exact` is always a flow in which no apse is averaged.
module internal ApseRule =
    /// A run follows every turn for so many steps, since averaging would save it little.
    [<Literal>]
    let private FirstTrial = 2048L

    /// The orbits that lose energy, lie inside all that they meet, and have no term of several orbits but their pairs'.
    let candidates (setup: Setup) : ApseRegime[] = [|
        let hierarchy = setup.Hierarchy
        let isAllowed = setup.Model.Terms.IsEmpty && setup.Model.Spins = SpinTreatment.Auto && setup.Groups.Length = 0
        if
            isAllowed
            && hierarchy.Orbits.Length > 1
            && not hierarchy.IsSurrounded
            && hierarchy.Additions.J4s.Length = 0
        then
            let shared = lazy (setup.Effects hierarchy |> List.map _.Orbits |> List.filter (fun own -> own.Length > 1))
            for orbit in setup.Dissipative |> List.filter Adiabatic.isDrag |> List.map _.OnOrbit |> List.distinct do
                if
                    hierarchy.PairIndices.Value |> Array.forall (fun (struct (_, outer)) -> outer <> orbit)
                    && shared.Value |> List.forall (List.forall (fun own -> own.Index <> orbit))
                then
                    { Orbit = orbit; IsAveraged = false; NextTrial = FirstTrial; Wait = 64L; Phase = 0.0; Rate = 0.0 }
    |]

    /// Measures the motion at four directions of e.
    let private measure (exact: Flow) (time: float) (variables: float[]) (orbit: int) : ApseMotion =
        let e, j = State.e variables orbit, State.j variables orbit
        let length, normal = Double.Hypot(e.Norm, j.Norm), j / j.Norm
        let size, across = max 1e-4 (e.Norm / length), normal.Cross(RingSolver.Origin(e, j))
        let second = across / across.Norm
        let directions = [| second.Cross normal; second; normal.Cross second; -second |]

        let rateAt (direction: Vector3D) =
            let probe = Array.copy variables
            State.put probe (State.row orbit) (length * size * direction)
            State.put probe (State.row orbit + 3) (length * sqrt (1.0 - size * size) * normal)
            exact.Anchor probe
            State.e (exact.Rates(time, probe)) orbit / length

        let rates = Array.map rateAt directions
        let harmonic (ahead: int) (sign: float) =
            Seq.sum (Seq.init 4 (fun k -> pown sign k * rates[k].Dot directions[(k + ahead) % 4]))
            / (4.0 * size)
        let turning = harmonic 1 1.0
        let forced = normal.Cross(Array.reduce (+) rates) / (4.0 * turning)
        let swing = Double.Hypot(harmonic 0 -1.0, harmonic 1 -1.0) / abs (2.0 * turning)

        // Tides go as j⁻¹⁵, so on an eccentric orbit they swing far more than e does.
        let ofTides = 15.0 * size * (size * swing + forced.Norm) / (1.0 - size * size)
        { Turning = turning; Damping = -(harmonic 0 1.0); Forced = forced; Swing = max swing ofTides }

    /// The largest share of anything that averaging would leave out of a pair; infinite if its model must stay.
    let private leftOut (setup: Setup) (motion: ApseMotion) (state: float[]) (pair: Pair) : float =
        let inner, outer, shape = pair.Inner, pair.Outer, pair.ShapeAt state
        let reach = pair.Alpha * (1.0 + shape.E) / (1.0 - shape.E')
        let hasMultipoles =
            pair.State.Choice.IsHierarchical
            || (pair.Kind = PairKind.Auto && 5.0 * pown reach Apse.Multipoles < setup.Model.Accuracy)

        // The octupole gives each orbit this share of the other's eccentricity.
        let quadrupole = Constants.G * pown pair.Alpha 2 / outer.A / pown (1.0 - shape.E' * shape.E') 2
        let octupole = quadrupole * pair.Alpha / sqrt (1.0 - shape.E' * shape.E') / abs motion.Turning
        let share, share' = octupole * inner.Coupling outer, octupole * outer.Coupling inner

        // Tides on the forced eccentricity wear down e' and a (Mardling 2007).
        let worn = abs (motion.Damping * setup.Run.Duration.Years) * share * (share' + 2.0 * share * pown shape.E' 2)
        let precession' = quadrupole * outer.Coupling inner / abs motion.Turning
        if hasMultipoles then List.max [ share; 0.5 * precession'; 5.0 * worn ] else infinity

    /// What averaging leaves out, over what it may.
    let private strain (setup: Setup) (regime: Regime) (motion: ApseMotion) (state: float[]) (orbit: int) : float =
        if regime.Corrections |> Array.exists (fun own -> own.Energy.IsSome && own.Fit.Indices[0] = orbit) then
            infinity
        else
            let pairs = regime.Pairs |> Array.filter (fun pair -> pair.IsActive && pair.Inner.Index = orbit)
            Array.fold max motion.Swing (Array.map (leftOut setup motion state) pairs)
            / (0.5 * sqrt setup.Model.Accuracy)

    /// Adds to an orbit's e. Its semimajor axis takes up the change, so that the angular momentum stays.
    let private shift (exact: Flow) (variables: float[]) (orbit: int) (by: Vector3D) : unit =
        let lengthRow = exact.Layout.Row(Slot(Field.Scale, orbit))
        let e = State.e variables orbit + variables[lengthRow] * by
        State.put variables (State.row orbit) e
        variables[lengthRow] <- Double.Hypot(e.Norm, (State.j variables orbit).Norm)

    /// Gives an averaged orbit its true e, at a time that is `early` before the end of the last step.
    let restore (exact: Flow) (time: float, early: float) (variables: float[]) (own: ApseRegime) : unit =
        let phase = Angle.FromRadians(own.Phase - own.Rate * early)
        let forced = (measure exact time variables own.Orbit).Forced
        State.put
            variables
            (State.row own.Orbit)
            ((State.e variables own.Orbit).Rotate(State.j variables own.Orbit, phase))
        shift exact variables own.Orbit forced

    /// Turns an averaged apse through a step of length h, whose stages are in a flow's rows.
    let advance (flow: Flow) (h: float) (own: ApseRegime) : ApseRegime =
        if own.IsAveraged then
            let rate = Apse.meanRate flow own.Orbit
            { own with Rate = rate; Phase = (own.Phase + rate * h) % Math.Tau }
        else
            own

    /// Between steps, after one of length h: the apse's next regime. A change of mode converts the variables.
    let review
        (setup: Setup, regime: Regime, exact: Flow)
        (steps: int64, time: float, h: float)
        (state: float[], variables: float[])
        (own: ApseRegime)
        : ApseRegime =
        let motion = measure exact time variables own.Orbit
        let load, turn = strain setup regime motion state own.Orbit, abs (motion.Turning * h)

        if not own.IsAveraged && load < 0.5 && turn > 0.3 then
            shift exact variables own.Orbit -motion.Forced
            { own with IsAveraged = true; NextTrial = steps + 32L; Phase = 0.0; Rate = 0.0 }
        elif not own.IsAveraged then
            { own with NextTrial = steps + 64L }
        elif load < 1.0 && turn > 20.0 then
            { own with NextTrial = steps + 8L }
        else
            restore exact (time, 0.0) variables own
            { own with IsAveraged = false; NextTrial = steps + own.Wait; Wait = 2L * own.Wait }

    /// What a run says when it first averages an apse.
    let warning (hierarchy: Hierarchy) (time: float) (own: ApseRegime) : Warning =
        let name = hierarchy.NameOf own.Orbit
        Warnings.create WarningCode.AveragedApse [ name ]
        <| Validation.text
            $"From t = {time:G4} yr the pericentre of \"{name}\" turns so fast that the run averages over it. Its a and e hold, but its direction loses its phase. spins = \"full\" follows every turn."
