/// Pairs whose attraction is 1/√(Δ² + b²), so that their orbits may cross.
///
/// Their quadrature adapts by itself. So each is a `Pair` of rings whose model holds for every shape, and is never revised.
module internal Secular.Core.SoftenedPairs

open System
open Secular

let length (setup: Setup) : float = setup.System.Softening.Au

/// Whether two orbits are softened: they have one host, and the model names no expansion for them.
let applies (setup: Setup) (inner: OrbitConstants, outer: OrbitConstants) : bool =
    length setup > 0.0
    && setup.Hierarchy.Hosts[inner.Index] = setup.Hierarchy.Hosts[outer.Index]
    && List.contains (fst (Settings.kindOf setup.Model inner.Name outer.Name)) [ PairKind.Auto; PairKind.Rings ]

let inline isSoftened (pair: Pair) : bool = pair.State.Bounds.E = infinity

/// Whether the ranges of distance of two orbits are so far apart in a state that softening is a small change.
let areApart (setup: Setup) (state: float[]) (inner: int, outer: int) : bool =
    let a (i: int) =
        setup.Hierarchy.Orbits[i].A * pown state[State.scaleRow setup.Hierarchy i] 2
    let apocenter, pericenter =
        a inner * (1.0 + (State.e state inner).Norm), a outer * (1.0 - (State.e state outer).Norm)
    pericenter - apocenter > max (10.0 * length setup) (0.1 * pericenter)

/// A softened pair at the start of a run. It reports the number of points that it needs there.
let start (setup: Setup) (hierarchy: Hierarchy) (state: float[]) (inner: OrbitConstants, outer: OrbitConstants) : Pair =
    let ellipse (orbit: OrbitConstants) =
        Ellipse.Of(orbit.A, State.e state orbit.Index, State.j state orbit.Index)
    let solver, (own, ring) = SoftenedSolver.OfThread, (if outer.Mass > 0.0 then inner, outer else outer, inner)
    solver.Rates(setup.Model.Accuracy, length setup, ellipse own, ellipse ring) |> ignore
    let choice = Choice.Rings(solver.Points, solver.Points)

    Pair.ofState setup.Model hierarchy {
        InnerIndex = inner.Index
        OuterIndex = outer.Index
        Choice = choice
        Highest = choice
        Bounds = { E = infinity; E' = infinity; CosLow = -1.0; CosHigh = 1.0 }
        IsClose = false
        TruncationError = 0.0
        MeasuredAt = 0.0
        Fitting = None
        StandIn = None
    }

/// The parameters are the two semimajor axes, then the weight of each multipole from the quadrupole on.
let private recoilTemplates: Lazy<TermTemplate>[] =
    let build (order: int) =
        let multipole, alpha = Multipoles.terms (Orbit.In 0) (Orbit.In 1), parameter 0 / parameter 1
        let sum = List.sum [ for n in 2..order -> parameter n * alpha ** n * multipole n ]
        TermTemplate([ 6; 6 ], order + 1, sum / parameter 1)
    [| for order in 3..12 -> lazy (build order) |]

/// The pull of the central mass as it recoils from the inner body, which is not softened.
let recoil (accuracy: float) (inner: OrbitConstants) (outer: OrbitConstants) : Term option =
    let x = inner.Recoil
    if x > 0.0 then
        // The series is in x r/r', and the other orbit may come 20 times closer than this one.
        let order = Math.Clamp(int (ceil (log (0.01 * accuracy) / log (min 0.9 (20.0 * inner.ChosenRecoil)))), 3, 12)
        let weights = [| for n in 2..order -> Constants.G * (1.0 - x) * pown -x (n - 1) |]
        Some {
            Term.ofOrbit "(pair)" recoilTemplates[order - 3].Value inner [| inner.A; outer.A; yield! weights |] 0 with
                Orbits = [ inner; outer ]
                Dependence = Dependence.Exact([ 0, 0; 1, 1 ], 0)
        }
    else
        None

/// The rates of a softened pair's e, j, e' and j' in a state of those four, by the two bodies' pull on each other.
let rates (setup: Setup) (accuracy: float) (inner: OrbitConstants, outer: OrbitConstants) (state: float[]) : float[] =
    let first = Ellipse.Of(inner.A * (1.0 - inner.Recoil), State.e state 0, State.j state 0)
    let second = Ellipse.Of(outer.A, State.e state 1, State.j state 1)
    State.ofVectors [
        for coupling, own, ring in [ inner.Coupling outer, first, second; outer.Coupling inner, second, first ] do
            if coupling = 0.0 then
                yield! [ Vector3D.Zero; Vector3D.Zero ]
            else
                let struct (de, dj) = SoftenedSolver.OfThread.Rates(accuracy, length setup, own, ring)
                yield! [ coupling * de; coupling * dj ]
    ]

/// Tells whether a pair may start with a second-order term. That term is not softened, so the orbits must be apart.
/// Test particles and the rings of one population are there to cross, so for them it must also be asked for.
let mayBeCorrected (setup: Setup) (state: float[]) : OrbitConstants * OrbitConstants -> bool =
    let areFellows = Populations.fellowship setup.System
    fun (inner: OrbitConstants, outer: OrbitConstants) ->
        not (applies setup (inner, outer))
        || (areApart setup state (inner.Index, outer.Index)
            && (setup.System.MassOrder = MassOrder.Second
                || (min inner.Mass outer.Mass > 0.0 && not (areFellows (inner, outer)))))

/// The second-order terms, with those of softened pairs that have come near left out for good, and counted as error.
/// It is the same array if none has.
let withoutNear (setup: Setup) (state: float[]) (all: Correction[]) : Correction[] =
    let isNear (own: Correction) =
        own.Fit.Reach < Double.MaxValue
        && not (areApart setup state (own.Fit.Indices[0], own.Fit.Indices[1]))
        && applies setup own.Orbits

    let leaveOut (own: Correction) =
        Correction.ofState setup.Hierarchy {
            own.Fit with
                Level = 0
                Remainder =
                    own.Fit.Remainder
                    + (if own.Fit.Level > 0 then
                           own.Fit.Measured |> Array.averageBy (_.Changes >> Slopes.size)
                       else
                           0.0)
                Lowest = Array.create Lanes.Count -infinity
                Greatest = Array.create Lanes.Count infinity
                NextTrial = Int64.MaxValue
                Reach = Double.MaxValue
        }

    if Array.exists isNear all then
        all |> Array.map (fun own -> if isNear own then leaveOut own else own)
    else
        all
