namespace Secular.Core

open Secular

/// What softening changes in a run's stops and warnings.
///
/// Softened orbits may meet, so they neither cross nor fail a criterion of stability. The other doubts of averaging hold
/// for two bodies whose orbits are apart, unless both belong to one population.
[<Sealed>]
type internal SoftenedDoubts(setup: Setup) =
    let hierarchy, length = setup.Hierarchy, SoftenedPairs.length setup
    let places = lazy (readOnlyDict [ for orbit in hierarchy.Orbits -> orbit.Name, orbit.Index ])
    let areFellows = Populations.fellowship setup.System

    let isDoubtful (state: float[]) (inner: OrbitConstants, outer: OrbitConstants) : bool =
        SoftenedPairs.areApart setup state (inner.Index, outer.Index) && not (areFellows (inner, outer))

    let holds (state: float[]) (warning: Warning) : bool =
        let pair = lazy hierarchy.Pair(places.Value[warning.Bodies[0]], places.Value[warning.Bodies[1]])
        match warning.Code with
        | _ when warning.Bodies.Length <> 2 || not (SoftenedPairs.applies setup pair.Value) -> true
        | WarningCode.Crossing
        | WarningCode.Unstable -> false
        | WarningCode.NearResonance
        | WarningCode.WeakHierarchy -> isDoubtful state pair.Value
        | _ -> true

    /// From far away, softening takes 2b² from the a² in a ring's quadrupole.
    let blurred (pairs: (OrbitConstants * OrbitConstants)[]) : Warning list =
        pairs
        |> Seq.filter (areFellows >> not)
        |> Seq.map (fun (inner, outer) -> if inner.Mass > 0.0 then inner else outer)
        |> Seq.filter (fun ring -> length > 0.2 * ring.A)
        |> Seq.map _.Name
        |> Seq.distinct
        |> List.ofSeq
        |> Warnings.about
            WarningCode.OutsideExpansion
            (Validation.text
                $"the softening of {length:G4} au is over a fifth of the semimajor axis, which falsifies the pull on other bodies. Lower model.softening, or give those pairs the kind \"hierarchical\" or \"compact\", which is not softened.")

    /// Whether a hit is a stop.
    member _.Counts(hit: Hit) : bool =
        hit.Kind <> EventKind.Crossing
        || not (SoftenedPairs.applies setup (hierarchy.Pair(hit.Orbits[0], hit.Orbits[1])))

    /// Those warnings of pairs that hold in a state.
    member _.Keep (state: float[]) (warnings: Warning list) : Warning list =
        if length > 0.0 then List.filter (holds state) warnings else warnings

    /// The warnings that softening adds at the start. A pair with a second-order term has its own.
    member _.Opening(state: float[]) : Warning list = [
        let pairs = if length > 0.0 then Array.filter (SoftenedPairs.applies setup) hierarchy.Pairs else [||]
        yield! blurred pairs
        if setup.System.MassOrder = MassOrder.Auto then
            let mayBeCorrected = SoftenedPairs.mayBeCorrected setup state
            let isFirstOrder (pair: OrbitConstants * OrbitConstants) =
                not (mayBeCorrected pair && setup.MayBeSecondOrder pair)
            for inner, outer in pairs |> Array.filter (fun pair -> isDoubtful state pair && isFirstOrder pair) do
                let shape = Envelope.at state inner.Index outer.Index
                for code, message in AveragingError.firstOrderDoubts setup.Model inner outer shape do
                    Warnings.ofPair code inner outer message
    ]
