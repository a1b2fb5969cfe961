/// The second-order terms of a run's pairs. A function gives the same array if it changes none.
module internal Secular.Core.Corrections

open System.Collections.Generic
open System.Threading
open Secular

let private fitter (setup: Setup) : Fitter = {
    Accuracy = setup.Model.Accuracy
    IsForced = setup.System.MassOrder = MassOrder.Second
    Migrates = setup.HasScales
    IsCrowded = setup.Precedents.IsSome
}

/// A term is out for good once one of its bodies has retired, or softening has dropped it.
let private isActive (retired: Set<int>) (own: Correction) : bool =
    not (own.Fit.IsDropped || Array.exists retired.Contains own.Fit.Indices)

/// The terms of those pairs that may be of second order, at the start from a state.
let start
    (cancellation: CancellationToken)
    (setup: Setup)
    (state: float[])
    (pairs: (OrbitConstants * OrbitConstants) seq)
    : Correction[] = [|
    let motions = lazy (Osculation.motions cancellation setup.Model setup.Hierarchy)
    for count, (inner, outer) in
        pairs |> Seq.filter (fun (inner, outer) -> setup.MayBeSecondOrder(inner, outer)) |> Seq.indexed do
        if count % 100 = 99 then
            cancellation.ThrowIfCancellationRequested()
        match setup.System.Traits.Calibration |> Option.bind _.Find(inner.Name, outer.Name) with
        | Some pair -> Correction.calibrated setup.Hierarchy (inner.Index, outer.Index) pair
        | None -> Correction.start (fitter setup) setup.Hierarchy motions.Value state (inner.Index, outer.Index)
|]

let inline private update
    (retired: Set<int>)
    ([<InlineIfLambda>] isDue: CorrectionState -> bool)
    ([<InlineIfLambda>] change: Correction -> Correction)
    (all: Correction[])
    : Correction[] =
    let mutable next = all
    for i in 0 .. all.Length - 1 do
        if isDue all[i].Fit && isActive retired all[i] then
            if obj.ReferenceEquals(next, all) then
                next <- Array.copy all
            next[i] <- change all[i]
    next

/// Between steps, makes each term anew whose α has moved beyond its reach.
let follow (setup: Setup) (retired: Set<int>) (steps: int64) (state: float[]) (all: Correction[]) : Correction[] =
    let first = setup.Hierarchy
    let anew =
        if first.Tracks |> Array.exists _.Varying.IsMass then
            Correction.carry
        else
            Correction.renew
    update
        retired
        (fun fit -> Correction.hasMoved first state fit)
        (fun own -> anew (fitter setup) first steps state own.Fit)
        all

/// Makes every term anew, for masses that have changed.
let renew (setup: Setup) (retired: Set<int>) (steps: int64) (state: float[]) (all: Correction[]) : Correction[] =
    update retired (fun _ -> true) (fun own -> Correction.carry (fitter setup) setup.Hierarchy steps state own.Fit) all

/// Tries each term that is due at the end of a proposed step.
let review
    (setup: Setup)
    (retired: Set<int>)
    (steps: int64)
    (stages: Rows)
    (last: float[])
    (all: Correction[])
    : Correction[] =
    Jit.optimise ()
    update
        retired
        (fun fit -> not (Correction.holds steps last fit))
        (fun own -> Correction.review (fitter setup) setup.Hierarchy steps stages last own)
        all

/// Whether two sets of a run's terms have the same energies.
let agree (a: Correction[]) (b: Correction[]) : bool =
    obj.ReferenceEquals(a, b)
    || Array.forall2 (fun (x: Correction) (y: Correction) -> obj.ReferenceEquals(x.Energy, y.Energy)) a b

/// The terms of a Hamiltonian with the second-order ones added. Each replaces its pair's Brown's term, which it
/// includes, and joins a compact expansion where that saves work.
let addTo (setup: Setup) (retired: Set<int>) (all: Correction[]) (terms: Term[]) : Term[] =
    let waiting = Dictionary<int list, Correction>(HashIdentity.Structural)
    for own in all do
        if own.Energy.IsSome && isActive retired own then
            waiting.Add(List.ofArray own.Fit.Indices, own)

    let orbitsOf (term: Term) = List.map _.Index term.Orbits
    let isIncluded (term: Term) =
        obj.ReferenceEquals(term.Template, Brown.template) && waiting.ContainsKey(orbitsOf term)
    let mayJoin = not setup.HasScales && setup.Formulation.IsNone

    let join (term: Term) : Term =
        match term.Expansion, waiting.TryGetValue(orbitsOf term) with
        | Some(Choice.Compact(order, retrograde)), (true, own) when mayJoin && retrograde = own.Fit.IsRetrograde ->
            waiting.Remove(orbitsOf term) |> ignore
            SecondOrder.joined (order, own.Fit.Level, retrograde) term own.Fit.Coefficients
        | _ -> term

    if waiting.Count = 0 then
        terms
    else
        let kept = terms |> Array.filter (isIncluded >> not) |> Array.map join
        Array.append
            kept
            (all
             |> Array.filter (fun own -> waiting.ContainsKey(List.ofArray own.Fit.Indices))
             |> Array.choose _.Energy)
