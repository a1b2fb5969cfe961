namespace Secular.Core

open System
open System.Threading
open Secular

/// All that a run needs to go on. The names of its fields, and of theirs, are the format of a checkpoint.
[<NoComparison; NoEquality>]
type internal RunState = {
    History: History
    Extremes: Extremes
    Ending: Ending option
    /// Each orbit's scale when the pairs' validity was last tried.
    TriedAt: float[]
    Method: MethodState
}

/// Where a method takes a run up: at a time, after so many steps of others.
type internal Origin = {
    Time: float
    Steps: int64
    /// Whether N-body will take over at the first doubt. Instability is then watched for, and not foreseen.
    HandsOver: bool
}

/// A run of one method. After each step of its method it applies the stops, keeps the record, and says whether it has ended.
[<Sealed>]
type internal Run
    (
        setup: Setup,
        method: Starter,
        stopWhen: (Sample -> bool) option,
        token: CancellationToken,
        saved: RunState option,
        origin: Origin
    ) =
    let hierarchy, settings, given =
        setup.Hierarchy, setup.Run, { Snapshot.Start setup.Hierarchy with Time = origin.Time }
    let state, stops = given.State hierarchy, StopRules(hierarchy, setup.Model, settings.Stop)
    let record, softened = RunRecord(hierarchy, saved |> Option.map _.History), SoftenedDoubts setup
    let extremes =
        saved
        |> Option.map _.Extremes
        |> Option.defaultWith (fun () -> Extremes.Start(hierarchy, origin.Time, state))
    let detector = EventDetector(setup, stops, record, extremes, state)
    let step, scaleRow = detector.Step, State.scaleRow hierarchy 0
    let triedAt = saved |> Option.fold (fun _ own -> own.TriedAt) (Array.create hierarchy.Orbits.Length 1.0)
    let calibrated = if settings.Method = Method.NBody then [||] else Calibrated.pairs setup.System
    /// The pairs whose stability is tried at every step. A moon's hangs on its planet's pericentre, so it always is.
    let watched = [|
        for struct (i, k) in (if settings.Method = Method.NBody then [||] else hierarchy.PairIndices.Value) do
            let pair = hierarchy.Pair(i, k)
            if (origin.HandsOver || Stability.isMoon (snd pair)) && not (SoftenedPairs.applies setup pair) then
                pair
    |]
    let breakUps = Array.map PhysicalLimits.breakUp hierarchy.Spins
    let mutable ending = saved |> Option.bind _.Ending
    let mutable retiring: Hit option = None
    let mutable isTorn = false

    do
        step.Began <- origin.Time
        step.Ended <- origin.Time

    let finish (time: float) (outcome: Outcome) (cause: string) =
        if ending.IsNone then
            ending <- Some(Ending.At(time, outcome, cause))

    let advised (own: Ending) : Ending =
        let advice = "; take \"crossing\" off run.stop to follow the encounter"
        if own.Outcome = Outcome.Crossing then
            { own with Message = own.Message + advice }
        else
            own

    let apply (hits: Hit seq) =
        if ending.IsNone then
            let final, retired = stops.Apply(record, Seq.filter softened.Counts hits)
            ending <-
                Option.map stops.Ending final
                |> Option.map (fun own -> if settings.Method = Method.NBody then advised own else own)
            retiring <- retired

    let propagator: IPropagator =
        try
            if saved.IsNone then
                List.iter record.Warn setup.Conversion
                if settings.Method <> Method.NBody then
                    Validity.warnings
                        token
                        setup.Model
                        (not origin.HandsOver)
                        (settings.Duration.Years - origin.Time)
                        setup.System
                    |> softened.Keep state
                    |> List.iter record.Warn
                    List.iter record.Warn (softened.Opening state)
                    List.iter record.Warn (Encounters.lasting hierarchy record.IsRetired state)
                    List.iter record.Warn (Encounters.near setup record.IsRetired origin.Time state)
                    if not origin.HandsOver then
                        List.iter record.Warn (Encounters.foreseen setup state)
                    List.iter record.Warn (ChangeWarnings.all hierarchy settings.Duration.Years)
                else
                    List.iter record.Warn (Encounters.ofNBody hierarchy state)
                apply (detector.FindStops())
            method token setup { given with Retired = record.Retired } (saved |> Option.map _.Method)
        with :? OperationCanceledException ->
            isTorn <- true
            Unstarted(given, Array.copy state)

    let observe (time: float) : Sample =
        Sampler.sample hierarchy record time state (propagator.Observe(time, state))

    /// Ends the run at the latest retirement if it has left nothing that moves.
    let endIfStill () =
        let isIdle (orbit: OrbitConstants) = orbit.Mass > 0.0 || record.IsRetired orbit.Index
        let isStill () =
            Array.forall isIdle hierarchy.Orbits && not propagator.MassiveBodiesMove
        if ending.IsNone && retiring.IsSome && isStill () then
            ending <- Option.map stops.Ending retiring

    /// Records a merger or an ejection, and ends the run if it leaves nothing in orbit.
    let lose (kind: EventKind) (bodies: int list) (lost: int list) =
        if ending.IsNone && not (record.IsRetired lost.Head) then
            record.Add(kind, propagator.Time, bodies)
            for body in List.filter (record.IsRetired >> not) lost do
                record.Retire(body, propagator.Time)
            if record.Retired.Count = hierarchy.Orbits.Length then
                let last = $"\"{hierarchy.NameOf lost.Head}\""
                if kind = EventKind.Ejection then
                    finish propagator.Time Outcome.Ejection $"{last} is ejected, and nothing is left in orbit"
                else
                    finish
                        propagator.Time
                        Outcome.Collision
                        $"{last} merges with \"{hierarchy.Star.Name}\", and nothing is left in orbit"

    let heed (finding: Finding) =
        match finding with
        | Warn warning -> record.Warn warning
        | Meet hit ->
            apply [ hit ]
            endIfStill ()
        | Lose(kind, bodies, lost) -> lose kind bodies lost
        | Obstacle(orbits, _, _) when ending.IsSome || List.exists record.IsRetired orbits -> ()
        | Obstacle(orbits, Outcome.Crossing, cause) when origin.HandsOver ->
            record.Warn(Warnings.create WarningCode.Crossing (record.Names orbits) cause)
        | Obstacle(orbits, outcome, cause) ->
            let particle = orbits |> List.tryFind (fun i -> hierarchy.Orbits[i].Mass = 0.0)
            if particle.IsSome || outcome = Outcome.Crossing then
                record.Add(EventKind.Crossing, propagator.Time, orbits)
            match particle with
            | Some orbit -> record.Retire(orbit, propagator.Time)
            | None -> finish propagator.Time outcome cause

    /// When the caller's condition is first met in the step. It is tried at the nodes, and narrowed by true samples.
    let findStop (met: Sample -> bool) : float option =
        let isMet (theta: float) = met (observe (step.TimeAt theta))
        let seems (i: int) =
            met (Sampler.sample hierarchy record (step.TimeAt Nodes.at[i]) (step.Node i) (nan, nan))

        if step.IsDense then
            seq { 1 .. Nodes.Count - 1 }
            |> Seq.tryFind (fun i -> seems i && isMet Nodes.at[i])
            |> Option.map (fun i -> step.TimeAt(Roots.bisect isMet Nodes.at[i - 1] Nodes.at[i]))
        else
            Some step.Ended |> Option.filter (fun _ -> seems (Nodes.Count - 1) && isMet 1.0)

    let applyStops (hits: Hit seq) =
        let own = Option.bind findStop stopWhen
        apply (hits |> Seq.filter (fun hit -> own |> Option.forall (fun time -> abs hit.Time <= abs time)))
        endIfStill ()
        if ending.IsNone && own.IsSome then
            record.Add(EventKind.Stopped, own.Value, [])
            finish own.Value Outcome.Stopped "the stop condition was met"

    let watchCalibration () =
        for pair, fitted in calibrated do
            Calibrated.outside step.Ended step.Last pair fitted |> Option.iter record.Warn

    let watchStability () =
        for inner, outer as pair in watched do
            if
                not (
                    Validity.meetsCriteria step.Last pair
                    || record.IsRetired inner.Index
                    || record.IsRetired outer.Index
                )
            then
                for warning in Validity.presentInstability (settings.Duration.Years - step.Ended) step.Last pair do
                    record.Warn {
                        warning with
                            Message = Validation.text $"From t = {step.Ended:G4} yr {warning.Message}"
                    }

    let watchSpins () =
        for spin in hierarchy.Spins do
            let rotation = step.Last[State.rotationRow hierarchy spin.Number]
            if rotation > breakUps[spin.Number] then
                let now = (Hierarchy.aged step.Ended hierarchy).Spins[spin.Number]
                if rotation > PhysicalLimits.breakUp now then
                    breakUps[spin.Number] <- infinity
                    record.Warn(PhysicalLimits.pastBreakUp now step.Ended rotation)

    /// Whether a quantity of some kinds has passed one of a ladder of values, 3% apart, in the last step.
    let hasChanged (counts: Varying -> bool) : bool =
        let rung (track: Track) (time: float) = floor (log (track.At time) / 0.03)
        hierarchy.Tracks
        |> Array.exists (fun own -> counts own.Varying && rung own step.Began <> rung own step.Ended)

    /// The limits of rotation follow the masses and the radii.
    let watchChanges () =
        if hasChanged (fun own -> own.IsMass || own.IsRadius || own.IsDiscMass) then
            let now = Hierarchy.aged step.Ended hierarchy
            List.iter record.Warn (Encounters.lasting now record.IsRetired step.Last)
            for spin in now.Spins do
                let rotation = step.Last[State.rotationRow hierarchy spin.Number]
                if rotation > PhysicalLimits.breakUp spin then
                    record.Warn(PhysicalLimits.pastBreakUp spin step.Ended rotation)

    /// Tries the pairs' validity again whenever an a has moved by 1%, or a mass has changed.
    let watchMigration () =
        let mutable hasMoved = hierarchy.Tracks.Length > 0 && hasChanged _.IsMass
        for i in 0 .. triedAt.Length - 1 do
            hasMoved <- hasMoved || abs (pown (step.Last[scaleRow + i] / triedAt[i]) 2 - 1.0) > 0.01
        if hasMoved then
            Migration.warnings setup record.IsRetired triedAt step.Ended step.Last
            |> softened.Keep step.Last
            |> List.iter record.Warn
            Array.blit step.Last scaleRow triedAt 0 triedAt.Length

    do
        if saved.IsNone && not isTorn then
            List.iter heed propagator.Opening
            endIfStill ()
            detector.Record ending
            watchSpins ()
            if ending.IsNone && stopWhen.IsSome then
                applyStops []

    member _.Setup: Setup = setup
    member _.Propagator: IPropagator = propagator
    member _.Record: RunRecord = record
    member _.Extremes: Extremes = extremes
    member _.Ending: Ending option = ending

    /// Whether a cancellation came in the middle of the set-up or of a step, where no checkpoint can be made.
    member _.IsTorn
        with get (): bool = isTorn
        and set (value: bool) = isTorn <- value

    member _.Observe(time: float) : Sample = observe time
    member _.Fail(cause: string) : unit = finish propagator.Time Outcome.Failed cause

    /// Frees the memory that only a step or a sample needs, until the next. That alters no result.
    member _.Rest() : unit =
        match propagator with
        | :? SecularPropagator as own ->
            own.Flow.Fold()
            step.Stages.Fold()
        | _ -> ()

    /// Makes one step, or meets an obstacle. `stepped` is called just after a step, before anything else looks at it.
    member _.Advance(stepped: Step -> unit) : unit =
        let before = propagator.Steps
        step.Stages.Unfold()
        let findings = propagator.Advance(step, record.Retired)
        if propagator.Steps > before then
            stepped step
            let hits = detector.FindStops()
            if hits.Count > 0 || stopWhen.IsSome then
                applyStops hits
            detector.Record ending
            watchCalibration ()
            watchStability ()
            if hierarchy.Tracks.Length > 0 && ending.IsNone then
                watchChanges ()
            if hierarchy.Flybys.Length > 0 && settings.Method <> Method.NBody && ending.IsNone then
                List.iter record.Warn (Encounters.near setup record.IsRetired step.Ended step.Last)
            if setup.HasScales && ending.IsNone then
                watchSpins ()
                watchMigration ()
        if not findings.IsEmpty then
            List.iter heed findings
        let budget = settings.MaxSteps
        if
            budget > 0L
            && origin.Steps + propagator.Steps >= budget
            && propagator.Time <> settings.Duration.Years
        then
            finish propagator.Time Outcome.Failed $"the run had used its budget of {budget} steps (run.max_steps)"

    member _.Save() : RunState = {
        History = record.History
        Extremes = extremes
        Ending = ending
        TriedAt = triedAt
        Method = propagator.Save()
    }

/// What the samples that have been handed over add up to.
[<NoComparison>]
type internal Tally = {
    mutable Taken: int
    mutable EnergyError: Nullable<float>
    mutable MomentumError: Nullable<float>
    mutable ConstraintError: float
    mutable Seconds: float
}
