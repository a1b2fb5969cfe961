/// The discs' terms on the star's satellites in a run. A function gives the same array if it changes none.
module internal Secular.Core.DiscFits

open Secular

let private discOf (hierarchy: Hierarchy) (own: DiscState) : DiscData = fst hierarchy.Spins[own.DiscIndex].Disc.Value
let private scaleOf (hierarchy: Hierarchy) (state: float[]) (orbit: int) : float = state[State.scaleRow hierarchy orbit]

let private shapeOf (hierarchy: Hierarchy) (vector: int -> Vector3D) (orbit: int, disc: int) : DiscRange =
    let row = State.row orbit
    DiscFit.shapeOf (vector row) (vector (row + 3)) (vector (State.axisRow hierarchy disc))

/// Each satellite of the star with each disc, as a state has them.
let states (hierarchy: Hierarchy) (state: float[]) : DiscState[] = [|
    for spin in hierarchy.Spins |> Array.filter _.Disc.IsSome do
        for orbit in hierarchy.Satellites -1 ->
            {
                OrbitIndex = orbit
                DiscIndex = spin.Number
                AtScale = scaleOf hierarchy state orbit
                AtRecoil = hierarchy.Orbits[orbit].Recoil
                Shapes = shapeOf hierarchy (State.vectorAt state) (orbit, spin.Number)
                LeastLevel = 0
            }
|]

let start (setup: Setup) (state: float[]) : DiscFit[] =
    Array.map (DiscFit.create setup.Model.Accuracy setup.Hierarchy) (states setup.Hierarchy state)

let terms (hierarchy: Hierarchy) (all: DiscFit[]) : Term list = [
    for own in all -> own.TermOf hierarchy.Orbits[own.State.OrbitIndex] hierarchy.Spins[own.State.DiscIndex]
]

/// How much an orbit's e may grow in a state before it enters a disc without thickness, where no average exists.
let private room (hierarchy: Hierarchy) (state: float[]) (own: DiscState) : float =
    let disc, orbit = discOf hierarchy own, own.OrbitIndex
    if disc.AspectRatio > 0.0 then
        infinity
    else
        DiscFit.reaching disc (hierarchy.Orbits[orbit].At(scaleOf hierarchy state orbit).A)
        - (State.e state orbit).Norm

/// Why an orbit cannot go on, if it has entered such a disc.
let entry (hierarchy: Hierarchy) (state: float[]) (own: DiscState) : string option =
    if room hierarchy state own > 0.0 then
        None
    else
        let orbit, disc = hierarchy.NameOf own.OrbitIndex, (discOf hierarchy own).Name
        Some
            $"the range of distance of \"{orbit}\" reaches the disc \"{disc}\", which has aspect_ratio = 0; give it a thickness"

let private update
    (setup: Setup)
    (retired: Set<int>)
    (change: DiscFit -> DiscState option)
    (all: DiscFit[])
    : DiscFit[] =
    let mutable next = all
    for i in 0 .. all.Length - 1 do
        match (if retired.Contains all[i].State.OrbitIndex then None else change all[i]) with
        | Some state -> next <- Array.updateAt i (DiscFit.create setup.Model.Accuracy setup.Hierarchy state) next
        | None -> ()
    next

/// The longest step in which the changes of a setup move no orbit by over a third of its term's reach.
let longestStep (setup: Setup) (retired: Set<int>) (all: DiscFit[]) : float =
    let mutable longest = infinity
    for fit in all do
        for term in setup.Dissipative do
            if
                term.OnOrbit = fit.State.OrbitIndex
                && Adiabatic.isExpansion term
                && not (retired.Contains term.OnOrbit)
            then
                longest <- min longest (fit.Reach / abs (3.0 * term.Parameters[0]))
    longest

/// Between steps, makes each term anew whose orbit has moved by half of its reach, or recoils differently.
///
/// A fit of a high level is dear, so the next one tries a lower level. If only changes with time move the orbits, a
/// step takes a third of the reach at most. Then all of the reach is used, and a dear fit lies ahead of its orbit.
let follow (setup: Setup) (retired: Set<int>) (state: float[]) (all: DiscFit[]) : DiscFit[] =
    let hierarchy, isDriven = setup.Hierarchy, not (List.exists Adiabatic.isDrag setup.Dissipative)

    let moved (fit: DiscFit) : DiscState option =
        let own, orbit = fit.State, fit.State.OrbitIndex
        let scale, recoil = scaleOf hierarchy state orbit, hierarchy.Orbits[orbit].Recoil
        let isHigh = own.LeastLevel > 1
        let lead = if isDriven && isHigh then 0.6 else 0.0
        let drift = pown (scale / own.AtScale) 2 - 1.0
        if abs drift > (if isDriven then 1.0 else 0.5) * fit.Reach || recoil <> own.AtRecoil then
            let now = shapeOf hierarchy (State.vectorAt state) (orbit, own.DiscIndex)
            let clear = { own.Shapes with HighE = min own.Shapes.HighE (now.HighE + 0.5 * room hierarchy state own) }
            Some {
                own with
                    AtScale = scale * sqrt (1.0 + float (sign drift) * lead * fit.Reach)
                    AtRecoil = recoil
                    Shapes = DiscFit.union clear now
                    LeastLevel = if isHigh then own.LeastLevel - 1 else own.LeastLevel
            }
        else
            None

    update setup retired moved all

/// Makes each term anew whose orbit leaves its range of shapes in a proposed step.
let review (setup: Setup) (retired: Set<int>) (stages: Rows, last: float[]) (all: DiscFit[]) : DiscFit[] =
    let hierarchy = setup.Hierarchy

    let widened (fit: DiscFit) : DiscState option =
        let own = fit.State
        let ofLane (lane: int) =
            shapeOf hierarchy (fun row -> stages.Vector(row, lane)) (own.OrbitIndex, own.DiscIndex)
        let final = shapeOf hierarchy (State.vectorAt last) (own.OrbitIndex, own.DiscIndex)
        let passed = DiscFit.union final (DiscFit.union (ofLane 2) (ofLane 4))
        if DiscFit.contains fit.Holds passed then
            None
        else
            Some { own with Shapes = DiscFit.union own.Shapes passed }

    update setup retired widened all

/// What a run says from a time on, if a term misses by more than 1% and the accuracy.
let warning (setup: Setup) (time: float) (fit: DiscFit) : Warning option =
    if fit.Error > max 0.01 setup.Model.Accuracy then
        let orbit, disc = setup.Hierarchy.NameOf fit.State.OrbitIndex, (discOf setup.Hierarchy fit.State).Name
        Validation.text
            $"From t = {time:G4} yr the pull of the disc \"{disc}\" on \"{orbit}\" may be wrong by {100.0 * fit.Error:G2}%%, as the orbit takes so many shapes near it. A greater aspect_ratio smooths the disc."
        |> Warnings.create WarningCode.OutsideExpansion [ orbit ]
        |> Some
    else
        None
