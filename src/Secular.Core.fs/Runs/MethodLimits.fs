/// Why a method cannot evolve a system under a model.
module internal Secular.Core.MethodLimits

open System
open Secular

/// Bodies with one period, or nearly so within their Hill radius, are in resonance, so no average over their two phases
/// describes them. They need none if their crossing stops the run, or retires one, at its start.
let sharedOrbits (setup: Setup) : InputError list = [
    for struct (i, k) in setup.Hierarchy.PairIndices.Value do
        let inner, outer = setup.Hierarchy.Pair(i, k)
        let gap = 1.0 - inner.A / outer.A
        let hill () =
            Math.Cbrt((inner.Mass + outer.Mass) / (3.0 * setup.Hierarchy.MassOf setup.Hierarchy.Hosts[i]))
        if SoftenedPairs.applies setup (inner, outer) then
            ()
        elif inner.A > Laplace.LargestRatio * outer.A || (gap < 0.01 && gap < hill ()) then
            let e, e' = setup.System.Bodies[i].Orbit.E, setup.System.Bodies[k].Orbit.E
            let overlap = inner.A * (1.0 + e) >= outer.A * (1.0 - e')
            if
                not (overlap && (setup.Run.Stop.HasFlag Stops.Crossing || inner.A <= Laplace.LargestRatio * outer.A))
            then
                for names, advice in setup.System.Traits.Advice do
                    if List.contains inner.Name names && List.contains outer.Name names then
                        Validation.fault $"body.{names.Head}.position" $"{advice}"

                Validation.fault
                    $"body.{outer.Name}.a"
                    $"\"{inner.Name}\" and \"{outer.Name}\" share an orbit: they have a/a' = {inner.A / outer.A}, which is too near 1 for averaging. Only N-body can follow their 1:1 resonance. Use method = \"auto\" or \"n-body\""
]

let private beyondThePaper (setup: Setup) : InputError list = [
    let orbiting = setup.Hierarchy.Spins |> Array.filter (fun spin -> spin.Owner >= 0)
    let refused = if setup.Run.Method = Method.NBody then [||] else orbiting
    let spins = [ for spin in refused -> $"body.{spin.Name}.rotation_period", "the spins of orbiting bodies" ]
    for key, name in Effects.beyondThePaper setup.Model setup.Hierarchy @ spins do
        Validation.fault key $"only the method \"vector\" has {name}"
    for key, name in (if setup.Run.Method = Method.NBody then [] else Effects.ofBothMethods setup.Hierarchy) do
        Validation.fault key $"only the methods \"vector\" and \"n-body\" have {name}"
]

/// No orbit may start in a disc without thickness.
let insideDiscs (hierarchy: Hierarchy) : InputError list = [
    if hierarchy.Additions.Discs.Length > 0 then
        let state = Snapshot.first hierarchy
        for own in DiscFits.states hierarchy state do
            for cause in Option.toList (DiscFits.entry hierarchy state own) do
                Validation.fault $"disc.{hierarchy.Spins[own.DiscIndex].Name}.aspect_ratio" $"{cause}"
]

/// A table must cover the run, and rigid groups need a system that stays as it is.
let private ofSurroundings (setup: Setup) : InputError list = [
    let hierarchy, duration = setup.Hierarchy, setup.Run.Duration.Years

    for change in hierarchy.Additions.Changes |> Array.filter (fun own -> own.Law = ChangeLaw.Table) do
        let first, last = Track.span change
        if duration < first - 1e-12 * abs first || duration > last + 1e-12 * abs last then
            Validation.fault
                $"change.{change.Name}.table"
                $"the table of {change.Key} goes from {first:G9} to {last:G9} yr, but the run goes to {duration:G9} yr; extend the table, or keep run.duration within it"

    yield! insideDiscs hierarchy

    for _, name in (if setup.System.IsRigid then Effects.unsettling hierarchy else []) do
        Validation.fault "model.rigid" $"rigid groups do not work with {name}; set rigid = false"
]

/// The keys that give a pair its kind and its order.
let private keys (model: Model) (inner: OrbitConstants) (outer: OrbitConstants) (kind: PairKind) : string * string =
    let usual = if kind = PairKind.Compact then "model.compact_order" else "model.multipole_order"
    match Settings.ruleOf model inner.Name outer.Name with
    | Some i -> $"model.pair.{i}.kind", (if model.Rules[i].Order.HasValue then $"model.pair.{i}.order" else usual)
    | None -> "model.pairs", usual

let private ofFormulation (given: Model) (setup: Setup) (formulation: Formulation) : InputError list = [
    let method, otherwise = $"the method \"{formulation.Name}\"", "or use method = \"vector\""

    if setup.System.IsRigid then
        Validation.fault "model.rigid" $"{method} has no rigid groups; set rigid = false, {otherwise}"

    for inner, outer in setup.Hierarchy.Pairs do
        let kind, order = Settings.kindOf given inner.Name outer.Name
        let orders, word = formulation.Orders kind, (string kind).ToLowerInvariant()
        if kind <> PairKind.Auto && not (List.contains order orders) then
            let kindKey, orderKey = keys given inner outer kind
            if orders.IsEmpty then
                let advice = $"set \"auto\" or \"compact\", {otherwise}"
                Validation.fault kindKey $"{method} has no pairs of the kind \"{word}\"; {advice}"
            else
                let known = String.Join(" or ", orders)
                Validation.fault orderKey $"{method} has no {word} expansion of order {order}; set {known}, {otherwise}"

    for body in setup.System.Bodies do
        let inclination = body.Orbit.AngularMomentumVector.Inclination.Degrees
        if formulation.HasPole && inclination > Formulation.Pole then
            Validation.fault
                $"body.{body.Name}.inclination"
                $"{inclination:G9} deg is at 180 deg, {FormulationRange.PoleAdvice formulation}"
]

/// An N-body run that would take years is refused at once.
let private ofNBody (setup: Setup) : InputError list = [
    let steps = abs setup.Run.Duration.Years / StepRule(setup.Hierarchy, setup.Run.Tolerance).Longest
    if steps > 1e15 then
        Validation.fault
            "run.duration"
            $"{setup.Run.Duration} is {steps:G2} steps of the method \"n-body\", which would take years"
]

/// Only the vector method has softened rings.
let ofSoftening (setup: Setup) : InputError list = [
    let length, key, hierarchy = setup.System.Softening, "model.softening", setup.Hierarchy
    let softened = lazy (Array.filter (SoftenedPairs.applies setup) hierarchy.Pairs)

    if length.Au > 0.0 then
        if setup.Run.Method <> Method.Vector then
            Validation.fault
                key
                $"only the method \"vector\" has softened rings. N-body follows the encounters themselves, so set softening = 0 for it or for \"auto\""
        if setup.System.IsRigid then
            Validation.fault "model.rigid" $"rigid groups have no softening; set rigid = false, or softening = 0"
        if setup.System.Traits.Calibration.IsSome then
            Validation.fault key $"a calibration fits orbits that are not softened; set softening = 0"
        if softened.Value.Length = 0 && hierarchy.PairIndices.Value.Length > 0 then
            Validation.fault
                key
                $"no pair would be softened: that takes two orbits about one host, of the kind \"auto\" or \"rings\""
        for inner, _ in softened.Value |> Array.filter (fun (inner, _) -> length.Au < 1e-6 * inner.A) do
            Validation.fault
                key
                $"{length} is under a millionth of the orbit of \"{inner.Name}\", too little to compute with"
]

/// Whether a run is automatic, and N-body has every effect of its model.
let mayHandOver (setup: Setup) : bool =
    setup.Run.Method = Method.Auto && (Effects.beyondThePaper setup.Model setup.Hierarchy).IsEmpty

let private faults (given: Model) (setup: Setup) : InputError list =
    match setup.Formulation with
    | Some formulation -> beyondThePaper setup @ ofFormulation given setup formulation @ sharedOrbits setup
    | None when setup.Run.Method = Method.NBody -> beyondThePaper setup @ ofNBody setup
    | None when mayHandOver setup -> []
    | None -> sharedOrbits setup

/// The setup of a run, or the first reason why there is none.
let check (model: Model) (run: RunSettings) (system: PlanetarySystem) : Result<Setup, InputError> =
    Validation.unless (Settings.modelFaults system model @ Settings.runFaults run @ Calibrated.faults system) system
    |> Result.map (Setup.create model run)
    |> Result.bind (fun setup ->
        Validation.unless (ofSoftening setup @ ofSurroundings setup @ faults model setup) setup)
