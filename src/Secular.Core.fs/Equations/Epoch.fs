namespace Secular.Core

open System
open System.Runtime.CompilerServices
open Secular

/// A span of a run in which every change is smooth and small, and the same stars pass. The names of its fields are part
/// of a checkpoint's format.
type internal Epoch = {
    Begins: float
    Ends: float
    /// The longest step, in which no fit in a semimajor axis is outrun.
    LongestStep: float
    /// The time whose masses the pairs' models were chosen for.
    ChosenAt: float
}

/// Dividing a run into epochs, and the problem of each.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Epoch =
    /// The most that a quantity changes in an epoch. Eight nodes then give the coefficients to about 1e-9.
    [<Literal>]
    let private Change = 0.15

    /// A pair's second-order term grows about as this, when its masses change.
    let private weight (inner: OrbitConstants, outer: OrbitConstants) : float =
        (inner.Mass + outer.Mass) / sqrt (inner.Total.Suns * outer.Total.Suns)

    /// Whether the masses of some pair differ by more than that weight can carry: in its size, in the recoils, which
    /// set the ratio of the periods, or in the share of each side.
    let private differ (before: Hierarchy) (now: Hierarchy) : bool =
        let recoils (old: OrbitConstants) (own: OrbitConstants) =
            abs (own.Recoil - old.Recoil) > max 3e-4 (0.015 * old.Recoil)
        let share (inner: OrbitConstants, outer: OrbitConstants) = inner.Mass / (inner.Mass + outer.Mass)

        before.Tracks |> Array.exists _.Varying.IsMass
        && before.PairIndices.Value
           |> Array.exists (fun (struct (i, k)) ->
               let old, own = before.Pair(i, k), now.Pair(i, k)
               abs (log (weight own / weight old)) > Change
               || abs (share own - share old) > 0.015
               || recoils (fst old) (fst own)
               || recoils (snd old) (snd own))

    /// The first time beyond one, and not beyond the end, at which a law changes or a star comes or goes.
    let private nextKnot (first: Hierarchy) (duration: float) (time: float) : float =
        let past = time * (1.0 + 1e-13)

        let within (knots: float[]) : float list =
            let found = Array.BinarySearch<float>(knots, past)
            let place = if found < 0 then ~~~found else found
            [ for i in max 0 (place - 1) .. min (knots.Length - 1) (place + 1) -> knots[i] ]

        [
            yield! first.Tracks |> Seq.collect (_.Knots >> within)
            for path in first.Flybys do
                yield! [ path.Flyby.Time.Years - path.Window; path.Flyby.Time.Years + path.Window ]
        ]
        |> List.filter (fun knot -> (knot - past) * duration > 0.0)
        |> List.fold (fun nearest knot -> if abs knot < abs nearest then knot else nearest) duration

    /// Whether a track changes too much between two times. What only multiplies a term may pass through 0. In a
    /// body's figure it does so by many epochs, as it decides whether the spin may follow its equilibrium.
    let private isSteep (first: Hierarchy) (from: float) (until: float) (track: Track) : bool =
        let before, after, knots = track.At from, track.At until, track.Knots
        let isFactor = List.contains track.Varying [ Varying.DiscMass; Varying.J2; Varying.K2; Varying.TimeLag ]
        let floor =
            if isFactor && (track.Varying.IsDiscMass || track.Owner = first.Star.Name) then infinity
            elif isFactor then 1e-3 * track.Largest
            elif track.Varying.IsRadius then 1e-3 * max before after
            else 0.0
        let isDecaying = until > knots[knots.Length - 2] && from < Array.last knots
        abs (after - before) > Change * max floor (min (abs before) (abs after))
        || (isDecaying && abs (until - from) > 0.75 * track.Timescale)

    /// The share of an epoch that a step may take.
    let private stepShare (first: Hierarchy) (before: Hierarchy) (after: Hierarchy) : float =
        let stretch (now: Hierarchy) (orbit: int) = Adiabatic.stretch first now orbit
        let drift (orbit: int) = log (stretch after orbit / stretch before orbit)

        let ofPair (struct (i: int, k: int)) =
            let alpha = first.Orbits[i].A * stretch before i / (first.Orbits[k].A * stretch before k)
            0.01 * max 0.01 (1.0 - alpha) / abs (drift i - drift k)

        let ofDiscs = if first.Additions.Discs.Length > 0 then first.Satellites -1 else [||]
        Seq.append (Seq.map ofPair first.PairIndices.Value) [ for i in ofDiscs -> 0.005 / abs (drift i) ]
        |> Seq.fold min 1.0

    /// The epoch that begins at a time, after one whose models were chosen at another.
    let from (first: Hierarchy) (duration: float) (chosenAt: float) (time: float) : Epoch =
        let now = Hierarchy.aged time first

        let rec shorten (until: float) : float =
            let isLong =
                abs (until - time) > 1e-12 * abs time
                && (Array.exists (isSteep first time until) first.Tracks || differ now (Hierarchy.aged until first))
            if isLong then shorten (time + 0.6 * (until - time)) else until

        let until = shorten (nextKnot first duration time)
        let share = if first.Tracks.Length > 0 then stepShare first now (Hierarchy.aged until first) else 1.0
        {
            Begins = time
            Ends = until
            LongestStep = if share < 1.0 then max (1e-13 * abs time) (share * abs (until - time)) else abs duration
            ChosenAt = if differ (Hierarchy.aged chosenAt first) now then time else chosenAt
        }

    /// The longest step from a time. It takes no passing star by more than 0.4 of its distance, so none is skipped.
    let longestStep (passing: Hierarchy) (time: float) (epoch: Epoch) : float =
        let ofFlyby (least: float) (i: int) =
            let distance = (passing.Flybys[i].At time).Norm
            min least (0.4 * distance / passing.Flybys[i].Speed distance)
        Array.fold ofFlyby epoch.LongestStep passing.Passing

    /// Gives a regime's models with the masses of a setup. Most of them stay from one regime to the next.
    let private reweighed (setup: Setup) : Regime -> Regime =
        let pairs, corrections = ConditionalWeakTable<Pair, Pair>(), ConditionalWeakTable<Term, Correction>()

        let ofPair (hierarchy: Hierarchy) (pair: Pair) =
            if pair.IsActive && hierarchy.Pair(pair.Inner.Index, pair.Outer.Index) <> (pair.Inner, pair.Outer) then
                pairs.GetValue(pair, fun _ -> Pair.ofState setup.Model hierarchy pair.State)
            else
                pair

        let ofCorrection (own: Correction) =
            let scaled (_: Term) =
                let factor = weight (setup.Hierarchy.Pair(own.Fit.Indices[0], own.Fit.Indices[1])) / weight own.Orbits
                Correction.ofState setup.Hierarchy {
                    own.Fit with
                        Coefficients = Array.map ((*) factor) own.Fit.Coefficients
                }
            own.Energy |> Option.fold (fun _ term -> corrections.GetValue(term, scaled)) own

        if setup.Hierarchy.Tracks |> Array.exists _.Varying.IsMass then
            fun (regime: Regime) -> {
                regime with
                    Pairs = Array.map (ofPair (setup.Hierarchy.At(Array.get regime.Scales))) regime.Pairs
                    Corrections = Array.map ofCorrection regime.Corrections
            }
        else
            id

    /// Gives the problem of any regime throughout an epoch. `chosen` is the setup for which the models were chosen, and
    /// `extend` transforms the problem of each time.
    let problem (first: Hierarchy) (chosen: Setup) (extend: Problem -> Problem) (epoch: Epoch) : Regime -> Problem =
        let at (setup: Setup) = reweighed setup >> Regime.problem setup >> extend

        if first.Tracks.Length = 0 || epoch.Begins = epoch.Ends then
            at (Setup.at (0.5 * (epoch.Begins + epoch.Ends)) chosen)
        else
            let setups = Clock.Times(epoch.Begins, epoch.Ends) |> Array.map (fun time -> Setup.at time chosen)
            let isFree = Array.create first.Orbits.Length true
            for term in setups[0].Dissipative do
                if Adiabatic.isDrag term then
                    isFree[term.OnOrbit] <- false
            for rule in chosen.SpinRules do
                isFree[rule.Spin.Owner] <- false

            // An orbit that anything else has moved, at any time, has no scale that is known beforehand.
            let mayLag = first.Tracks |> Array.exists _.Varying.IsTimeLag
            let scales (orbit: int) =
                if isFree[orbit] && not mayLag then
                    Some [| for own in setups -> sqrt (Adiabatic.stretch first own.Hierarchy orbit) |]
                else
                    None

            let problems = Array.map at setups
            fun (regime: Regime) -> Timed.over (epoch.Begins, epoch.Ends) scales (Array.map ((|>) regime) problems)

    /// The regime with every model chosen again, for the masses of a setup.
    let chooseAgain
        (setup: Setup)
        (judge: Judge)
        (seen: Envelope[])
        (steps: int64)
        (state: float[])
        (regime: Regime)
        : Regime =
        let scales = Array.sub state (State.scaleRow setup.Hierarchy 0) regime.Scales.Length
        {
            Regime.rescale setup judge seen state (true, scales) regime with
                Corrections = Corrections.renew setup regime.Retired steps state regime.Corrections
        }
