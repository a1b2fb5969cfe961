/// The warnings of changes that a run cannot follow, or that do less than they seem to say.
module internal Secular.Core.ChangeWarnings

open Secular

/// The share of its mass that an orbit may gain or lose in a radian of its motion. Its e changes by about as much
/// (Veras et al. 2011, MNRAS 417, 2104).
[<Literal>]
let private Tolerable = 0.01

/// A warning for each orbit whose mass changes faster at some time of a run, with the a that the changes give it.
let private fast (first: Hierarchy) (duration: float) : Warning list = [
    let waiting = System.Collections.Generic.SortedSet<int>(seq { 0 .. first.Orbits.Length - 1 })
    let mutable before = first

    while before.Time <> duration && waiting.Count > 0 && first.Tracks |> Array.exists _.Varying.IsMass do
        let after = Hierarchy.aged (Epoch.from first duration before.Time before.Time).Ends first
        for index in Array.ofSeq waiting do
            let orbit = after.Orbits[index].At(sqrt (Adiabatic.stretch first after index))
            let share = abs (log (orbit.Mu / before.Orbits[index].Mu) / (after.Time - before.Time)) / orbit.MeanMotion
            if share > Tolerable then
                waiting.Remove index |> ignore
                Warnings.create WarningCode.FastChange [ orbit.Name ]
                <| Validation.text
                    $"From t = {before.Time:G6} yr the mass that holds \"{orbit.Name}\" changes by {100.0 * share:G2}%% in a radian of its orbit. That is too fast to be adiabatic: its eccentricity would change with its phase, and it may escape."
        before <- after
]

/// A warning for each law for a semimajor axis that keeps a change of mass from moving that axis by over 1%.
let private overriding (first: Hierarchy) (duration: float) : Warning list = [
    let clipped (time: float) = System.Math.Clamp(time, min 0.0 duration, max 0.0 duration)
    for change in first.Additions.Changes do
        let owner, varying = (Track.parse first.Star.Name change.Key).Value
        for orbit in first.Orbits |> Array.filter (fun own -> varying.IsAxis && own.Name = owner) do
            let begins, ends = Track.span change
            let from, until = clipped begins, clipped (if change.Law = ChangeLaw.Exponential then infinity else ends)
            let tracks = first.MassTracks () orbit.Index
            let knots = tracks |> Seq.collect _.Knots |> Seq.filter (fun knot -> knot > from && knot < until)
            let masses =
                Seq.append [ from; until ] knots |> Seq.map (Track.total orbit.Total.Suns tracks) |> Array.ofSeq
            if Array.max masses > 1.01 * Array.min masses then
                Warnings.create WarningCode.LeftOut [ orbit.Name ]
                <| Validation.text
                    $"From t = {from:G6} to {until:G6} yr the change \"{change.Name}\" alone sets the semimajor axis of \"{orbit.Name}\", although the mass that holds it varies between {Array.min masses:G4} and {Array.max masses:G4} Msun. If that is to move the orbit, give the axis laws whose \"until\" is earlier."
]

/// Laws begin at t = 0 or later.
let private unreached (first: Hierarchy) (duration: float) : Warning list = [
    let laws = first.Additions.Changes |> Array.filter (fun own -> own.Law <> ChangeLaw.Table)
    if duration < 0.0 && laws.Length > 0 then
        Warnings.general WarningCode.LeftOut
        <| $"The run goes back in time, where the change \"{laws[0].Name}\" does not act. Give the past as a table, whose times may be negative."
]

let all (first: Hierarchy) (duration: float) : Warning list =
    fast first duration @ overriding first duration @ unreached first duration
