namespace Secular.Core

open System
open System.Threading
open Secular

/// Follows the problem of each regime in turn with the Gauss–Legendre integrator, a step at a time.
/// `extend` transforms every problem before it is compiled.
[<Sealed>]
type internal SecularPropagator
    (setup: Setup, start: Snapshot, saved: SecularState option, extend: Problem -> Problem, token: CancellationToken) =
    let hierarchy, duration = setup.Hierarchy, setup.Run.Duration.Years
    let solver = lazy RingSolver(setup.Model.Accuracy, token)
    let judge = Judge(setup.Model, solver, ?precedents = setup.Precedents)

    let mutable epoch =
        match saved with
        | Some own -> own.Epoch
        | None when hierarchy.IsTimed -> Some(Epoch.from hierarchy duration start.Time start.Time)
        | None -> None

    /// The setup for which the models were chosen, the same at the epoch's middle, and the problem of any regime then.
    let dated () : Setup * Setup * (Regime -> Problem) =
        match epoch with
        | Some own ->
            let basis = Setup.chosenAt own.ChosenAt setup
            basis, Setup.at (0.5 * (own.Begins + own.Ends)) basis, Epoch.problem hierarchy basis extend own
        | None -> setup, setup, Regime.problem setup >> extend

    let mutable chosen, present, problemOf = dated ()
    let compile (regime: Regime) = Flow(problemOf regime, solver)

    /// The state between two steps.
    let state = start.State hierarchy

    let mutable regime =
        match saved with
        | None -> Regime.start token chosen judge start.Retired state |> Regime.allowFits setup
        | Some own ->
            let pairs = Array.map (Pair.ofState setup.Model (chosen.Hierarchy.At(Array.get own.Scales))) own.Pairs
            let corrections = Array.map (Correction.ofState chosen.Hierarchy) own.Corrections
            {
                Pairs = pairs
                Corrections = corrections
                Discs = Array.map (DiscFit.create setup.Model.Accuracy hierarchy) (defaultArg own.Discs [||])
                Spins = own.Spins
                Apses = defaultArg own.Apses [||]
                Retired = Set.empty
                Scales = own.Scales
            }
            |> Regime.retire (Set own.Dropped)

    let seen = if saved.IsSome then saved.Value.Seen else regime.Pairs |> Array.map _.ShapeAt(state)
    let mutable flow = compile regime
    do flow.Anchor state

    // A displacement has no averaged form, so variational equations follow every apse.
    do
        if saved.IsNone && not (flow.Problem.Variables |> List.exists _.IsChange) then
            regime <- { regime with Apses = ApseRule.candidates setup }

    let unaveraged (own: Regime) =
        if own.Apses.Length = 0 then
            Lazy<Flow>(flow)
        else
            lazy (compile { own with Apses = [||] })

    /// The present equations with no apse averaged.
    let mutable exact = unaveraged regime

    let conservation = Conservation(setup, start, state, flow, saved |> Option.map _.Baseline)
    let variables, doubted = flow.Problem.Enter state, ResizeArray<int>()

    /// Step control sees a term that depends on the time only at its stages, so such a term bounds the step.
    let longest =
        setup.Model.Terms
        |> Seq.filter _.ReadsTime
        |> Seq.fold (fun least term -> min least (defaultArg term.TimeScale (abs duration / 1e3))) infinity

    let integrator = Collocation(flow, variables, setup.Run.Tolerance, start.Time, duration, longest)
    let range = setup.Formulation |> Option.map (fun own -> FormulationRange(own, hierarchy))

    /// Every so many steps, a run whose pace would take years is ended.
    let paceInterval, mostSteps = 100_000L, 1e14
    let mutable paceTime = saved |> Option.fold (fun _ own -> own.PaceTime) start.Time

    do
        for own in Option.toList saved do
            integrator.Restore own.Integrator
            flow.Read(integrator.First, state, false)
            flow.Anchor state
            flow.Read(integrator.Last, state, false)

    let remedy = if range.IsSome then FormulationRange.Advice else "Use pairs = \"auto\"."
    let isIntolerable (pair: Pair) = pair.State.TruncationError > Pair.Tolerable

    let mutable findings: Finding list =
        List.map Warn [
            yield! regime.Pairs |> Seq.filter isIntolerable |> Seq.map (Pair.warning remedy start.Time)
            yield! Seq.choose (AveragingError.warning start.Time) regime.Corrections
            yield! Seq.choose (DiscFits.warning setup start.Time) regime.Discs
            yield! setup.SpinRules |> Seq.collect _.Warnings
            yield! range |> Option.toList |> List.collect _.Warnings(start.Time, state)
        ]

    let opening = findings

    /// Goes on from some variables with the present regime's equations. `before` is their energy under the last.
    let switch (at: float[]) (before: float) =
        flow <- compile regime
        exact <- unaveraged regime
        integrator.Follow flow
        flow.Read(at, state, false)
        flow.Anchor state
        conservation.Allow(conservation.Energy(flow, at) - before)

    let adopt (at: float[]) (next: Regime) =
        if not (obj.ReferenceEquals(next, regime)) then
            let earlier = regime
            regime <- next
            for i in 0 .. next.Pairs.Length - 1 do
                if isIntolerable next.Pairs[i] && not (isIntolerable earlier.Pairs[i]) then
                    findings <- Warn(Pair.warning remedy integrator.Time next.Pairs[i]) :: findings
            if not (obj.ReferenceEquals(earlier.Corrections, next.Corrections)) then
                for before, own in Array.zip earlier.Corrections next.Corrections do
                    if before.Fit.Remainder <= AveragingError.Tolerable then
                        findings <-
                            List.map Warn (Option.toList (AveragingError.warning integrator.Time own)) @ findings
            if not (obj.ReferenceEquals(earlier.Discs, next.Discs)) then
                findings <-
                    List.ofArray (Array.choose (DiscFits.warning setup integrator.Time >> Option.map Warn) next.Discs)
                    @ findings
            if not (Regime.agree earlier next) then
                switch at (conservation.Energy(flow, at))

    let reviewApse (at: float[]) (i: int) =
        let before, clock = regime.Apses[i], (integrator.Steps, integrator.Time, integrator.Ended - integrator.Began)
        let next = ApseRule.review (present, regime, exact.Value) clock (state, at) before
        regime <- { regime with Apses = Array.updateAt i next regime.Apses }
        if next.IsAveraged <> before.IsAveraged then
            findings <- Warn(ApseRule.warning hierarchy integrator.Time next) :: findings
            // While the apse limited the steps, a spin's trials of its equilibrium had to fail.
            if next.IsAveraged then
                regime <- { regime with Spins = regime.Spins |> Array.map (fun spin -> { spin with Wait = 0L }) }
            switch at 0.0

    /// Begins the next epoch if one has ended, and keeps the next step within it.
    let keepTime (at: float[]) (last: Epoch) =
        if integrator.Time = last.Ends && last.Ends <> duration then
            let next, earlier = Epoch.from hierarchy duration last.ChosenAt last.Ends, regime
            epoch <- Some next
            let basis, middle, problems = dated ()
            chosen <- basis
            present <- middle
            problemOf <- problems
            if next.ChosenAt <> last.ChosenAt then
                adopt at (Epoch.chooseAgain chosen judge seen integrator.Steps state regime)
            if obj.ReferenceEquals(regime, earlier) then
                switch at 0.0
            let anticipate (rule: SpinRule) (own: SpinRegime) = rule.Anticipate(own, at)
            regime <- { regime with Spins = Array.map2 anticipate present.SpinRules regime.Spins }
        let ofEpoch = Epoch.longestStep present.Hierarchy integrator.Time epoch.Value
        integrator.StopAt(epoch.Value.Ends, min (DiscFits.longestStep present regime.Retired regime.Discs) ofEpoch)

    let prepare (retired: Set<int>) =
        let at, steps = integrator.Last, integrator.Steps
        if epoch.IsSome then
            keepTime at epoch.Value
        if regime.Spins.Length > 0 && regime.Spins |> Array.exists (fun spin -> spin.Next <> spin.Mode) then
            let before = conservation.Energy(flow, at)
            let settle (rule: SpinRule) (own: SpinRegime) = rule.Settle(own, at)
            regime <- { regime with Spins = Array.map2 settle present.SpinRules regime.Spins }
            switch at before

        adopt at (Regime.next chosen judge seen steps state (Regime.retire retired regime))
        for i in 0 .. regime.Apses.Length - 1 do
            if steps >= regime.Apses[i].NextTrial then
                reviewApse at i
        if Regime.relaxesAfter steps then
            for i, pair in Array.indexed regime.Pairs do
                if not pair.IsNamed then
                    seen[i] <- pair.ShapeAt state
        flow.Anchor state

    /// Notes each pair's shape at the end of a proposed step, and lists those whose models are not known to hold there.
    let findDoubted (last: float[]) =
        Jit.optimise ()
        let pairs = regime.Pairs
        doubted.Clear()
        for i in 0 .. pairs.Length - 1 do
            let pair = pairs[i]
            if pair.IsActive then
                let shape = Envelope.at last pair.State.InnerIndex pair.State.OuterIndex
                seen[i] <- Envelope.union seen[i] shape
                if pair.State.IsClose || not (Envelope.contains pair.State.Bounds shape) then
                    doubted.Add i

    let failure (cause: FormattableString) : Finding =
        let extreme = hierarchy.Orbits |> Array.maxBy (fun orbit -> (State.e state orbit.Index).Norm)
        let which = Validation.text $"\"{extreme.Name}\", with 1 - e = {1.0 - (State.e state extreme.Index).Norm:G3}"
        Obstacle([], Outcome.Failed, $"{Validation.text cause}; the most eccentric orbit is that of {which}")

    /// The last instants of an inspiral are shorter than a double resolves at that time, so its steps collapse.
    let collapse () : Finding =
        let merges (orbit: OrbitConstants) =
            let rate =
                Radiation.rate (present.Hierarchy.Orbits[orbit.Index].At state[State.scaleRow hierarchy orbit.Index])
            pown (State.j state orbit.Index).Norm 7 < 1e-10 * integrator.Time * rate

        match Array.tryFind merges hierarchy.Orbits with
        | Some orbit when setup.Model.GravitationalWaves && setup.Run.Stop.HasFlag Stops.Collision ->
            Meet { Kind = EventKind.Collision; Time = integrator.Time; Orbits = [ orbit.Index ] }
        | _ -> failure $"the step size collapsed, or a rate ceased to be finite"

    let accept (step: Step) =
        integrator.Accept()
        step.Began <- integrator.Began
        step.Ended <- integrator.Ended
        step.IsDense <- true
        Array.Copy(state, step.First, state.Length)
        Array.Copy(step.Last, state, state.Length)
        if regime.Spins.Length > 0 then
            let review (rule: SpinRule) (own: SpinRegime) =
                rule.Review(own, integrator.Last, flow.Rows, variables.Length, abs (step.Ended - step.Began))
            regime <- { regime with Spins = Array.map2 review present.SpinRules regime.Spins }
        if regime.Apses |> Array.exists _.IsAveraged then
            regime <- { regime with Apses = Array.map (ApseRule.advance flow (step.Ended - step.Began)) regime.Apses }
        if range.IsSome then
            findings <- List.map Warn (range.Value.Warnings(step.Ended, state)) @ findings
        if integrator.Steps % paceInterval = 0L then
            let remaining = float paceInterval * abs ((duration - step.Ended) / (step.Ended - paceTime))
            paceTime <- step.Ended
            if remaining > mostSteps then
                findings <-
                    failure $"the motion is so fast that the run would need {remaining:G2} more steps" :: findings

    let withdraw (obstacles: Finding list) =
        integrator.Withdraw()
        findings <- obstacles @ findings

    let intersection (pair: Pair) : Finding =
        let cause = $"the orbits of \"{pair.Inner.Name}\" and \"{pair.Outer.Name}\" intersect"
        Obstacle([ pair.Inner.Index; pair.Outer.Index ], Outcome.Crossing, cause)

    /// The orbits that a proposed step takes into a disc without thickness.
    let entries (step: Step) : Finding list = [
        for own in regime.Discs |> Seq.map _.State |> Seq.filter (_.OrbitIndex >> regime.Retired.Contains >> not) do
            for cause in Option.toList (DiscFits.entry hierarchy step.Last own) do
                Obstacle([ own.OrbitIndex ], Outcome.Crossing, cause)
    ]

    /// Proposes steps until one is accepted or none can be.
    let rec attempt (step: Step) : unit =
        if integrator.Propose() then
            flow.Read(integrator.Last, step.Last, false)
            flow.ReadStages step.Stages
            findDoubted step.Last
            match (if range.IsSome then range.Value.Singularity(step, regime.Retired) else None) with
            | Some cause -> withdraw [ Obstacle([], Outcome.Failed, cause) ]
            | None when doubted.Count = 0 -> correct step
            | None ->
                let next, decision = Regime.review judge seen (step.Stages, step.Last) doubted regime
                adopt integrator.First next
                match decision with
                | Keep -> correct step
                | Redo -> attempt step
                | Intersect pairs -> withdraw (List.map intersection pairs)
        else
            findings <- collapse () :: findings

    /// Accepts a step whose pairs' first-order models held, if the second-order terms and those of the discs did too.
    and correct (step: Step) : unit =
        let before = regime
        match (if before.Discs.Length > 0 then entries step else []) with
        | [] ->
            if before.Corrections.Length > 0 then
                Corrections.review chosen regime.Retired integrator.Steps step.Stages step.Last before.Corrections
                |> Regime.corrected regime
                |> adopt integrator.First
            if before.Discs.Length > 0 then
                DiscFits.review chosen regime.Retired (step.Stages, step.Last) before.Discs
                |> Regime.withDiscs regime
                |> adopt integrator.First
            let hasHeld =
                Corrections.agree before.Corrections regime.Corrections
                && obj.ReferenceEquals(before.Discs, regime.Discs)
            if hasHeld then accept step else attempt step
        | obstacles -> withdraw obstacles

    let observe (time: float) (target: float[]) =
        flow.Rows.Unfold()
        integrator.StateAt(time, variables)
        for own in regime.Apses do
            if own.IsAveraged then
                ApseRule.restore exact.Value (time, integrator.Ended - time) variables own
        flow.Read(variables, target, true)

    /// The present equations. Just after a step, their rows hold its stages.
    member _.Flow: Flow = flow
    member _.Regime: Regime = regime

    /// The variables from which the next step starts.
    member _.Variables: float[] = integrator.Last

    interface IPropagator with
        member _.Time: float = integrator.Time
        member _.Steps: int64 = integrator.Steps
        member _.MassiveBodiesMove: bool = conservation.Baseline.MassiveBodiesMove
        member _.Opening: Finding list = opening
        member _.Pairs: PairModel seq = regime.Pairs |> Seq.map _.Highest
        member _.Corrections: Correction[] = regime.Corrections
        member _.Spins: (Spin * SpinRegime) seq = Seq.zip (setup.SpinRules |> Seq.map _.Spin) regime.Spins

        member _.Advance(step: Step, retired: Set<int>) : Finding list =
            findings <- []
            flow.Rows.Unfold()
            prepare retired
            attempt step
            List.rev findings

        member _.Observe(time: float, target: float[]) : struct (float * float) =
            observe time target
            conservation.Errors(flow, variables, target)

        member _.Elements(time: float) : Elements[] =
            let now = Array.copy state
            observe time now
            hierarchy.At(fun i -> now[State.scaleRow hierarchy i]).Orbits
            |> Array.mapi (fun i orbit -> {
                Elements.ofVectors (Length.FromAu orbit.A) (State.e now i) (State.j now i) with
                    MeanAnomaly = start.Orbits[i].MeanAnomaly
            })

        member _.Save() : MethodState =
            MethodState.Secular {
                Integrator = integrator.Save()
                Pairs = regime.Pairs |> Array.map _.State
                Seen = seen
                Corrections = regime.Corrections |> Array.map _.Fit
                Spins = regime.Spins
                Apses = if regime.Apses.Length > 0 then Some regime.Apses else None
                Discs = if regime.Discs.Length > 0 then Some(regime.Discs |> Array.map _.State) else None
                Epoch = epoch
                Dropped = Set.toArray regime.Retired
                Scales = regime.Scales
                Baseline = conservation.Baseline
                PaceTime = paceTime
            }
