/// A system's changes, checked and joined to its bodies.
module internal Secular.Core.Changing

open System
open Secular

/// A star, bodies and additions, before or after they are checked.
[<NoComparison>]
type Parts = { Central: Star; Orbiting: Body[]; Added: Additions }

let private bodyOf (parts: Parts) (name: string) : Body option =
    if name = parts.Central.Name then
        Some {
            Body.create name parts.Central.Mass (Elements.circular (Length.FromAu 1.0)) with
                Figure = parts.Central.Figure
        }
    else
        parts.Orbiting |> Array.tryFind (fun body -> body.Name = name)

/// The value that a quantity is given; None if it has none.
let given (parts: Parts) (owner: string, varying: Varying) : float option =
    let body, years = bodyOf parts owner, Option.ofNullable >> Option.map (fun (own: Duration) -> own.Years)
    match varying with
    | Varying.Mass -> body |> Option.map _.Mass.Suns
    | Varying.Radius -> body |> Option.map _.Figure.Radius.Au
    | Varying.J2 -> body |> Option.bind (_.Figure.J2 >> Option.ofNullable)
    | Varying.K2 -> body |> Option.bind (_.Figure.K2 >> Option.ofNullable)
    | Varying.RotationPeriod -> body |> Option.bind (_.Figure.RotationPeriod >> years)
    | Varying.TimeLag -> body |> Option.bind (_.Figure.TimeLag >> years)
    | Varying.QualityFactor -> Additions.valueOf parts.Added.QualityFactors owner
    | Varying.Axis -> body |> Option.map _.Orbit.A.Au
    | Varying.DiscMass -> parts.Added.Discs |> Array.tryFind (fun disc -> disc.Name = owner) |> Option.map _.Mass.Suns

/// The parts with another value of one quantity.
let set (owner: string, varying: Varying) (value: float) (parts: Parts) : Parts =
    let mass (old: Mass) = if varying = Varying.Mass then Mass.FromSuns value else old

    let figure (old: Figure) =
        if varying = Varying.RotationPeriod then
            { old with RotationPeriod = Nullable(Duration.FromYears value) }
        else
            Track.setFigure varying value old

    let body (old: Body) =
        if old.Name <> owner then
            old
        elif varying = Varying.Axis then
            { old with Orbit.A = Length.FromAu value; GivenPeriod = Nullable() }
        else
            { old with Mass = mass old.Mass; Figure = figure old.Figure }

    let disc (old: DiscData) =
        if old.Name = owner then { old with Mass = Mass.FromSuns value } else old
    let star, added = parts.Central, parts.Added

    match varying with
    | Varying.DiscMass -> { parts with Added = { added with Discs = Array.map disc added.Discs } }
    | Varying.QualityFactor -> {
        parts with
            Added = { added with QualityFactors = Additions.withValue owner value added.QualityFactors }
      }
    | _ when owner = star.Name -> {
        parts with
            Central = { star with Mass = mass star.Mass; Figure = figure star.Figure }
      }
    | _ -> { parts with Orbiting = Array.map body parts.Orbiting }

let private fault (change: ChangeData) (leaf: string) (message: FormattableString) : InputError =
    Validation.fault $"change.{change.Name}.{leaf}" message

let private lawFaults (change: ChangeData) : InputError list =
    Validation.within $"change.{change.Name}" [
        let from, ending = Duration.FromYears change.From, Duration.FromYears change.Ending
        yield! Validation.require (Double.IsFinite change.To) "to" "finite" change.To
        yield! Validation.notNegative "from" change.From from
        if change.Law = ChangeLaw.Linear then
            let isLater = change.Ending > change.From && Double.IsFinite change.Ending
            yield! Validation.require isLater "until" $"later than from = {from}" ending
        else
            yield! Validation.positive "timescale" change.Ending ending
    ]

let private tableFaults (change: ChangeData) : InputError list = [
    let times, refuse = change.Times, fault change "table"
    if times.Length <> change.Values.Length then
        refuse $"the table has {times.Length} times and {change.Values.Length} values"
    elif times.Length < 2 then
        refuse $"a table needs at least two rows, but this has {times.Length}"
    else
        for i in 0 .. times.Length - 1 do
            if not (Double.IsFinite times[i] && Double.IsFinite change.Values[i]) then
                refuse $"row {i + 1} of the table is not finite: {times[i]} yr, {change.Values[i]}"
            if i > 0 && times[i] <= times[i - 1] then
                refuse
                    $"the table must go forward in time, but row {i + 1} is at {times[i]} yr, after one at {times[i - 1]} yr"
        if times[0] > 0.0 || Array.last times < 0.0 then
            refuse $"the table goes from {times[0]:G6} to {Array.last times:G6} yr, but the run starts at 0"
]

let private keyFaults (parts: Parts) (change: ChangeData) : InputError list = [
    let key, known = change.Key, String.Join(", ", List.map fst Track.leaves)
    match Track.parse parts.Central.Name key with
    | None ->
        fault
            change
            "key"
            $"\"{key}\" cannot vary. What can is a disc's mass, and the {known} of the star or of a body, as in \"star.mass\", \"body.b.a\" or \"disc.gas.mass\""
    | Some(owner, Varying.DiscMass) when (given parts (owner, Varying.DiscMass)).IsNone ->
        fault change "key" $"no disc is named \"{owner}\""
    | Some(owner, varying) when varying <> Varying.DiscMass && (bodyOf parts owner).IsNone ->
        fault change "key" $"no body is named \"{owner}\""
    | Some target when (given parts target).IsNone ->
        fault change "key" $"{key} is not given, so it cannot vary; give it a value to start from"
    | Some(owner, Varying.Mass) when given parts (owner, Varying.Mass) = Some 0.0 ->
        fault change "key" $"\"{owner}\" is a test particle, and stays one; let it start with a small mass"
    | Some _ -> ()
]

let private clashes (changes: ChangeData[]) : InputError list = [
    for i, change in Array.indexed changes do
        for other in Array.take i changes |> Array.filter (fun other -> other.Key = change.Key) do
            let (from, until), (from', until') = Track.span change, Track.span other
            let isOpen (own: ChangeData) (start: float) =
                own.Law = ChangeLaw.Table || (own.Law = ChangeLaw.Exponential && start >= own.From)
            if (from < until' && from' < until) || isOpen change from' || isOpen other from then
                fault
                    change
                    "key"
                    $"{change.Key} has two changes at once, \"{other.Name}\" and \"{change.Name}\". One may start when a linear one has ended; an exponential law and a table never end"
]

/// What would be wrong with the system at the least and the greatest value of a change.
let private valueFaults (parts: Parts) (change: ChangeData) : InputError list = [
    let isTable, (owner, varying as target) =
        change.Law = ChangeLaw.Table, (Track.parse parts.Central.Name change.Key).Value
    for value in (if isTable then [ Array.min change.Values; Array.max change.Values ] else [ change.To ]) do
        let moved = set target value parts
        let faults = [
            if varying = Varying.Mass then
                yield! Validation.positive change.Key value (Mass.FromSuns value)
            yield! Validation.star moved.Central
            yield! moved.Orbiting |> Seq.filter (fun body -> body.Name = owner) |> Seq.collect Validation.body
            yield! Additions.faults moved.Central moved.Orbiting moved.Added
        ]
        for own in faults do
            fault change (if isTable then "table" else "to") $"it would take {change.Key} to {value}, but then {own}"
]

/// What is wrong with the changes of some parts. Each kind of fault is looked for only when the earlier have none.
let faults (parts: Parts) : InputError seq =
    seq {
        let changes = parts.Added.Changes
        for change in changes do
            yield! keyFaults parts change
            yield! if change.Law = ChangeLaw.Table then tableFaults change else lawFaults change
        yield! clashes changes
        yield! Seq.collect (valueFaults parts) changes
    }

/// The parts with the values that their tables have at t = 0.
let started (parts: Parts) : Parts =
    let start (own: Parts) (table: ChangeData) =
        let struct (value, _) = Track.ofTable table 0.0
        set (Track.parse parts.Central.Name table.Key).Value value own
    parts.Added.Changes
    |> Array.filter (fun change -> change.Law = ChangeLaw.Table)
    |> Array.fold start parts

/// The track of each quantity that has a change, as if nothing else changed.
let tracks (parts: Parts) : Track[] =
    parts.Added.Changes
    |> Array.groupBy _.Key
    |> Array.map (fun (key, changes) ->
        let target = (Track.parse parts.Central.Name key).Value
        Track.create target (given parts target).Value (fun _ -> 1.0, 0.0) changes)

/// Whether a run's variables carry a quantity, since tides may add to its change.
let private isCarried (track: Track) : bool =
    track.Varying = Varying.Axis || track.Varying = Varying.RotationPeriod

/// The parts with the values that the other quantities have at a time.
let aged (time: float) (tracks: Track[]) (parts: Parts) : Parts =
    tracks
    |> Array.filter (isCarried >> not)
    |> Array.fold (fun own track -> set (track.Owner, track.Varying) (track.At time) own) parts

/// The parts at a time of their run, with what is left of their changes. They already have the semimajor axes and the
/// periods of rotation of that time, to which tides may have added.
let advanced (time: float) (tracks: Track[]) (parts: Parts) : Parts =
    let present = tracks |> Array.filter (fun track -> (given parts (track.Owner, track.Varying)).IsSome)

    let left (change: ChangeData) =
        present
        |> Array.tryFind (fun track -> track.Key = change.Key)
        |> Option.bind (fun track ->
            let actual = (given parts (track.Owner, track.Varying)).Value
            match Track.resumed time (if isCarried track then actual / track.At time else 1.0) change with
            // After its last law, a J2 still does not follow the spin. A law that changes nothing says so.
            | None when track.Varying = Varying.J2 && snd (Track.span change) = Array.last track.Knots ->
                Some { change with Law = ChangeLaw.Linear; From = 0.0; Ending = 1.0 }
            | None when track.Varying = Varying.Axis && change.Law = ChangeLaw.Exponential ->
                Some { change with From = 0.0; To = actual }
            | rest -> rest)

    aged time present { parts with Added = { parts.Added with Changes = Array.choose left parts.Added.Changes } }
