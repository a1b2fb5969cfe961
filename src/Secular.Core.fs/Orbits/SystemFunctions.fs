namespace Secular.Core

open System
open System.Collections.Generic
open System.Collections.Immutable
open Secular

/// Making, turning and inspecting systems.
[<RequireQualifiedAccess>]
module PlanetarySystem =
    let private repeatedNames (star: Star) (bodies: Body list) : InputError list = [
        let seen = HashSet [ star.Name ]
        for body in bodies do
            if not (seen.Add body.Name) then
                Validation.fault $"body.{body.Name}.name" $"the name \"{body.Name}\" is used more than once"
    ]

    /// A body that is given by its a keeps an earlier period for as long as that a and the masses are the same.
    let private resolved (traits: Traits) (star: Star) (given: Body list) (placed: Placement.Placed) : PlanetarySystem =
        let bodies = ImmutableArray.CreateRange placed.Bodies
        let note (known: Map<string, Duration>) (body: Body) =
            if body.GivenPeriod.HasValue && not body.GivenState.HasValue then
                known.Add(body.Name, body.GivenPeriod.Value)
            else
                known
        let named = List.fold note traits.Periods given

        let periods = [
            for orbit in
                (if named.IsEmpty then
                     [||]
                 else
                     (Hierarchy.create MassConvention.Jacobi traits.Around star bodies).Orbits) do
                for period in Option.toList (named.TryFind orbit.Name) do
                    if abs ((Kepler.semimajorAxis orbit.Total period).Au / orbit.A - 1.0) < 1e-14 then
                        orbit.Name, period
        ]

        PlanetarySystem({ traits with Periods = Map periods; Advice = placed.Advice }, star, bodies)

    let private build (traits: Traits) (star: Star) (bodies: Body seq) : Result<PlanetarySystem, InputError> =
        let given: Changing.Parts = { Central = star; Orbiting = Array.ofSeq bodies; Added = traits.Additions }

        let faults = [
            yield! Validation.star star
            if given.Orbiting.Length = 0 then
                Validation.fault "body" $"a system needs at least one body in orbit"
            yield! Seq.collect Validation.body given.Orbiting
            yield! repeatedNames star (List.ofArray given.Orbiting)
            yield! Additions.faults star given.Orbiting given.Added
        ]

        Validation.unless (Seq.append faults (Changing.faults given)) given
        |> Result.map Changing.started
        |> Result.bind (fun parts ->
            let own = List.ofArray parts.Orbiting
            Placement.resolve traits.Around parts.Central own
            |> Result.map (resolved { traits with Additions = parts.Added } parts.Central own))

    let private plain: Traits = {
        Title = ""
        Frame = Frame.Reference
        ElementKind = ElementKind.AsGiven
        MassOrder = MassOrder.Auto
        IsRigid = false
        Periods = Map.empty
        Around = Map.empty
        Advice = []
        Calibration = None
        Seed = 0L
        Softening = Length.Zero
        Additions = Additions.Nothing
    }

    /// A system of bodies given in any order, or the first reason why they make none.
    let create (star: Star) (bodies: Body seq) : Result<PlanetarySystem, InputError> = build plain star bodies

    /// The traits with these hosts too, each after the name of its satellite.
    let private hosted (star: Star) (hosts: (string * string) seq) (traits: Traits) : Traits =
        let add (known: Map<string, string>) (name: string, host: string) =
            if host = star.Name then known.Remove name else known.Add(name, host)
        { traits with Around = Seq.fold add traits.Around hosts }

    /// A system in which some bodies go around others. `hosts` has the name of each such body, then that of its host.
    let createTree
        (star: Star)
        (bodies: Body seq)
        (hosts: (string * string) seq)
        : Result<PlanetarySystem, InputError> =
        build (hosted star hosts plain) star bodies

    /// The system of other parts. What belongs to a body that is gone goes with it.
    let private withParts (parts: Changing.Parts) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        let star, added = parts.Central, parts.Added
        let names = lazy (HashSet [ for body in parts.Orbiting -> body.Name ])
        let kept = system.Traits.Around |> Map.filter (fun name _ -> names.Value.Contains name) |> Map.toSeq

        let stays (change: ChangeData) =
            match Track.parse system.Star.Name change.Key with
            | Some(owner, varying) ->
                varying = Varying.DiscMass || owner = system.Star.Name || names.Value.Contains owner
            | None -> true

        let remaining (values: FigureValue[]) = [|
            for own in values do
                if own.Body = system.Star.Name then
                    { own with Body = star.Name }
                elif names.Value.Contains own.Body then
                    own
        |]

        let additions = {
            added with
                Changes = Array.filter stays added.Changes
                QualityFactors = remaining added.QualityFactors
                J4s = remaining added.J4s
        }

        build (hosted star kept { system.Traits with Around = Map.empty; Additions = additions }) star parts.Orbiting

    /// The same system with another star and other bodies. A body that it had keeps its host and its changes.
    let withBodies (star: Star) (bodies: Body seq) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        withParts { Central = star; Orbiting = Array.ofSeq bodies; Added = system.Traits.Additions } system

    /// Its bodies, with the periods by which they were given.
    let private asGiven (system: PlanetarySystem) : Body list = [
        for body in system.Bodies -> { body with GivenPeriod = system.GivenPeriod body.Name }
    ]

    /// The same bodies with other traits, which need no check.
    let private withTraits (traits: Traits) (system: PlanetarySystem) : PlanetarySystem =
        PlanetarySystem(traits, system.Star, system.Bodies)

    let private adding (add: Additions -> Additions) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        build { system.Traits with Additions = add system.Traits.Additions; Advice = [] } system.Star (asGiven system)
        |> Result.map (fun own -> withTraits { own.Traits with Advice = system.Traits.Advice } own)

    /// The same system with these changes in place of its own. Add the discs and quality factors that they name first.
    let withChanges (changes: Change seq) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        adding (fun own -> { own with Changes = [| for change in changes -> change.Data |] }) system

    /// The same system with these discs in place of its own.
    let withDiscs (discs: Disc seq) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        adding (fun own -> { own with Discs = [| for disc in discs -> disc.Data |] }) system

    /// The same system with these passing stars in place of its own.
    let withFlybys (flybys: Flyby seq) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        adding (fun own -> { own with Flybys = [| for flyby in flybys -> flyby.Data |] }) system

    /// The same system in a Galactic tide, or in none.
    let withGalaxy (galaxy: Galaxy option) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        adding (fun own -> { own with Galaxy = galaxy |> Option.map _.Data }) system

    /// The same system, in which the tide on the star or on a body has a constant quality factor.
    let withQualityFactor (name: string) (q: float) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        adding (fun own -> { own with QualityFactors = Additions.withValue name q own.QualityFactors }) system

    /// The same system, in which the star or a body has a J4.
    let withJ4 (name: string) (j4: float) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        adding (fun own -> { own with J4s = Additions.withValue name j4 own.J4s }) system

    /// The same system, whose spins precess by general relativity, or do not.
    let withGeodetic (isGeodetic: bool) (system: PlanetarySystem) : PlanetarySystem =
        let additions = { system.Traits.Additions with IsGeodetic = isGeodetic }
        withTraits { system.Traits with Additions = additions } system

    /// The same system, with 1/√(Δ² + b²) in place of 1/Δ between its orbits. They may then cross.
    let withSoftening (length: Length) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        withTraits { system.Traits with Softening = length } system
        |> Validation.unless (Validation.notNegative "model.softening" length.Au length)

    /// The same system with more bodies, which go around one that it has. The host's elements become those of the
    /// centre of mass of its family. Bodies that were given by a period keep it.
    let withSatellites
        (host: string)
        (bodies: Body seq)
        (system: PlanetarySystem)
        : Result<PlanetarySystem, InputError> =
        let added = List.ofSeq bodies
        build
            (hosted system.Star [ for body in added -> body.Name, host ] system.Traits)
            system.Star
            (asGiven system @ added)

    /// The same system with a title.
    let withName (name: string) (system: PlanetarySystem) : PlanetarySystem =
        withTraits { system.Traits with Title = name } system

    /// The same system with its z axis given a meaning.
    let withFrame (frame: Frame) (system: PlanetarySystem) : PlanetarySystem =
        withTraits { system.Traits with Frame = frame } system

    /// The same numbers, taken as elements of this kind. `MeanElements` converts them.
    let withElementKind (kind: ElementKind) (system: PlanetarySystem) : PlanetarySystem =
        withTraits { system.Traits with ElementKind = kind } system

    /// The same system, averaged to this order in the masses.
    let withMassOrder (order: MassOrder) (system: PlanetarySystem) : PlanetarySystem =
        withTraits { system.Traits with MassOrder = order } system

    /// The same system, in which tightly coupled orbits may move as one plane, or may not.
    let withRigid (isRigid: bool) (system: PlanetarySystem) : PlanetarySystem =
        withTraits { system.Traits with IsRigid = isRigid } system

    /// The same system, with the seed of the phases that `Method.Auto` draws.
    let withSeed (seed: int64) (system: PlanetarySystem) : PlanetarySystem =
        withTraits { system.Traits with Seed = seed } system

    /// The same system with a stored calibration, or with none.
    let withCalibration (calibration: Calibration option) (system: PlanetarySystem) : PlanetarySystem =
        withTraits { system.Traits with Calibration = calibration |> Option.map _.Data } system

    /// A system that has evolved or turned from another. If the other's calibration held, it holds for this one.
    let internal following (earlier: PlanetarySystem) (system: PlanetarySystem) : PlanetarySystem =
        match earlier.Traits.Calibration with
        | Some own when Signature.matches earlier.Hierarchy own ->
            let moved = Signature.stamp system.Hierarchy { own with Names = [||]; Start = [||] }
            withCalibration (Some(Calibration moved)) system
        | _ -> system

    /// Each body's orbital period, in order of semimajor axis.
    let periods (system: PlanetarySystem) : ImmutableArray<Duration> =
        let period (orbit: OrbitConstants) = Kepler.period orbit.Total (Length.FromAu orbit.A)
        ImmutableArray.CreateRange(Array.map period system.Hierarchy.Orbits)

    /// The barycentric position and velocity of the star and then of each body.
    let barycentricStates (system: PlanetarySystem) : ImmutableArray<CartesianState> =
        Hierarchy.barycentric system.Hierarchy (fun orbit ->
            Kepler.toState orbit.Total system.Bodies[orbit.Index].Orbit)
        |> ImmutableArray.CreateRange

    /// The figure of the star (−1) or of a body, with `change` made to it if it has an axis.
    let private changed
        (system: PlanetarySystem)
        (change: string -> Figure -> Vector3D -> Figure)
        (body: int)
        : Figure =
        let hierarchy = system.Hierarchy
        let figure = hierarchy.FigureOf body
        if figure.HasAxis then
            change (hierarchy.NameOf body) figure (hierarchy.AxisOf body)
        else
            figure

    /// The system of some of its bodies on other orbits, with their figures changed so, and then its other parts.
    let private rebuilt
        (system: PlanetarySystem)
        (change: string -> Figure -> Vector3D -> Figure)
        (complete: Changing.Parts -> Changing.Parts)
        (orbits: (int * Elements) seq)
        : Result<PlanetarySystem, InputError> =
        let bodies = [|
            for i, orbit in orbits -> { system.Bodies[i] with Orbit = orbit; Figure = changed system change i }
        |]
        let star = { system.Star with Figure = changed system change -1 }
        withParts (complete { Central = star; Orbiting = bodies; Added = system.Traits.Additions }) system
        |> Result.map (following system)

    let internal pointing (axis: Vector3D) (figure: Figure) : Figure = {
        figure with
            SpinInclination = Nullable axis.Inclination
            SpinNode = Nullable axis.Node
    }

    /// The system with nearly the same orbits, which keep their order, as elements of a kind. Its spins stay as they are.
    let internal withOrbits (kind: ElementKind) (orbits: Elements[]) (system: PlanetarySystem) : PlanetarySystem =
        let held = changed system (fun _ figure axis -> pointing axis figure)
        let star = { system.Star with Figure = held -1 }
        let moved (i: int) (body: Body) = { body with Orbit = orbits[i]; Figure = held i }
        PlanetarySystem(
            { system.Traits with ElementKind = kind; Periods = Map.empty },
            star,
            ImmutableArray.CreateRange(Seq.mapi moved system.Bodies)
        )

    /// The system turned as a whole about an axis, spin included.
    let rotate (axis: Vector3D) (angle: Angle) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        let turn (i: int) (body: Body) =
            let normal = Vector3D.Normal(body.Orbit.Inclination, body.Orbit.Node).Rotate(axis, angle)
            let turned = Elements.ofVectors body.Orbit.A (body.Orbit.Apse.Rotate(axis, angle)) normal
            i, { turned with E = body.Orbit.E; MeanAnomaly = body.Orbit.MeanAnomaly }

        let faults =
            Validation.require (axis.Norm > 0.0 && Double.IsFinite axis.Norm) "axis" "finite and not zero" axis
            @ Validation.require (Double.IsFinite angle.Degrees) "angle" "finite" angle

        let tilt (_: string) (figure: Figure) (spin: Vector3D) = pointing (spin.Rotate(axis, angle)) figure
        let around (parts: Changing.Parts) = { parts with Added = Additions.turned _.Rotate(axis, angle) parts.Added }
        Validation.unless faults system.Bodies |> Result.bind (Seq.mapi turn >> rebuilt system tilt around)

    /// The system as a sample finds it, with each body's mean anomaly. Its flybys keep their times.
    let internal phased
        (anomaly: int -> Angle)
        (sample: Sample)
        (system: PlanetarySystem)
        : Result<PlanetarySystem, InputError> =
        let bodies = readOnlyDict [ for i, body in Seq.indexed system.Bodies -> body.Name, i ]

        let moved (orbit: OrbitState) =
            let i = bodies[orbit.Name]
            i, { Elements.ofVectors orbit.A orbit.E orbit.J with MeanAnomaly = anomaly i }

        // A J2 that was given follows the square of the rate of rotation.
        let spun (name: string) (figure: Figure) (axis: Vector3D) =
            match sample.Spins |> Seq.tryFind (fun spin -> spin.Name = name) with
            | Some spin when spin.RotationPeriod.HasValue && figure.RotationPeriod.HasValue ->
                let ratio = figure.RotationPeriod.Value.Years / spin.RotationPeriod.Value.Years
                let j2 = if figure.J2.HasValue then Nullable(figure.J2.Value * ratio * ratio) else figure.J2
                pointing spin.Axis { figure with RotationPeriod = spin.RotationPeriod; J2 = j2 }
            | Some spin -> pointing spin.Axis figure
            | None -> pointing axis figure

        let strangers = [
            for orbit in sample.Orbits do
                if not (bodies.ContainsKey orbit.Name) then
                    Validation.fault "sample" $"the sample's \"{orbit.Name}\" is not a body of this system"
        ]

        let tilted (disc: DiscData) =
            match sample.Spins |> Seq.tryFind (fun spin -> spin.Name = disc.Name) with
            | Some spin -> { disc with Inclination = spin.Axis.Inclination; Node = spin.Axis.Node }
            | None -> disc

        // A J4 follows the fourth power of the rate, unless J2 has a law of its own.
        let slowed (j4: FigureValue) =
            let first = system.Hierarchy.Spins |> Array.tryFind (fun spin -> spin.Name = j4.Body)
            match first, sample.Spins |> Seq.tryFind (fun spin -> spin.Name = j4.Body) with
            | Some own, Some now when own.FollowsRotation && own.Rate > 0.0 && now.RotationPeriod.HasValue -> {
                j4 with
                    Value = j4.Value * pown (Math.Tau / (own.Rate * now.RotationPeriod.Value.Years)) 4
              }
            | _ -> j4

        let aged (parts: Changing.Parts) =
            let added = parts.Added
            {
                parts with
                    Added = { added with Discs = Array.map tilted added.Discs; J4s = Array.map slowed added.J4s }
            }
            |> Changing.advanced sample.Time.Years system.Tracks

        Validation.unless strangers sample.Orbits |> Result.bind (Seq.map moved >> rebuilt system spun aged)

    /// A system that has been found at a time of a run, with its flybys timed from there.
    let internal restarted (time: Duration) (system: PlanetarySystem) : PlanetarySystem =
        let added = system.Traits.Additions
        let flybys =
            added.Flybys
            |> Array.map (fun own -> { own with Time = Duration.FromYears(own.Time.Years - time.Years) })
        withTraits { system.Traits with Additions = { added with Flybys = flybys } } system

    /// The system as a sample of its run finds it, without retired particles. Mean anomalies keep their first values.
    /// A sample does not say which kind its elements are, so each method takes them as they stand. Changes and flybys
    /// are timed from the sample.
    let at (sample: Sample) (system: PlanetarySystem) : Result<PlanetarySystem, InputError> =
        phased (fun i -> system.Bodies[i].Orbit.MeanAnomaly) sample (withElementKind ElementKind.AsGiven system)
        |> Result.map (restarted sample.Time)
