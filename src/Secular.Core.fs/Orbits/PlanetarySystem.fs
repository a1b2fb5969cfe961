namespace Secular

open System
open System.Collections.Immutable
open Secular.Core

/// What the z axis means.
type Frame =
    /// Any fixed frame.
    | Reference = 0
    /// The z axis points to the observer.
    | Sky = 1
    /// The z axis points away from the observer, as in the published angles of exoplanets and binaries.
    | SkyAway = 2

/// Which kind of elements a system has.
type ElementKind =
    /// Each method takes them as they stand.
    | AsGiven = 0
    /// Those of the present positions and velocities. Secular methods convert them to mean ones.
    | Osculating = 1
    /// Those without the short-period terms. N-body converts them to osculating ones.
    | Mean = 2

/// To which order in the masses a system's pairs are averaged.
type MassOrder =
    /// The second for each automatic pair whose rates it changes by more than ten times the model's accuracy.
    | Auto = 0
    /// The first for every pair.
    | First = 1
    /// The second for every pair.
    | Second = 2

/// What a system has beside its bodies.
[<NoComparison>]
type internal Traits = {
    Title: string
    Frame: Frame
    ElementKind: ElementKind
    MassOrder: MassOrder
    IsRigid: bool
    /// The periods by which bodies were given.
    Periods: Map<string, Duration>
    /// The host of each body that does not go around the star.
    Around: Map<string, string>
    /// What to do with each body that was given by a position inside another's Hill sphere, after the names of both.
    Advice: (string list * string) list
    Calibration: CalibrationData option
    Seed: int64
    Softening: Length
    Additions: Additions
}

/// A central body, the bodies that orbit it, and those that orbit them. Every instance has been checked.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type PlanetarySystem internal (traits: Traits, star: Star, bodies: ImmutableArray<Body>) =
    let parts =
        lazy
            {
                Changing.Central = star
                Changing.Orbiting = Array.ofSeq bodies
                Changing.Added = traits.Additions
            }
    let tracks = lazy (if traits.Additions.Changes.Length = 0 then [||] else Changing.tracks parts.Value)

    let under (masses: MassConvention) : Hierarchy =
        Hierarchy.create masses traits.Around star bodies
        |> Hierarchy.furnished traits.Additions tracks.Value

    let jacobi = lazy (under MassConvention.Jacobi)
    let places = lazy (readOnlyDict [ for i in -1 .. bodies.Length - 1 -> jacobi.Value.NameOf i, i ])

    let place (name: string) : int =
        match places.Value.TryGetValue name with
        | true, index -> index
        | _ -> raise (Collections.Generic.KeyNotFoundException $"No body is named \"{name}\".")

    /// A title; may be empty.
    member _.Name: string = traits.Title
    /// What the z axis means.
    member _.Frame: Frame = traits.Frame
    /// Which kind of elements its bodies have.
    member _.ElementKind: ElementKind = traits.ElementKind
    /// To which order in the masses its pairs are averaged.
    member _.MassOrder: MassOrder = traits.MassOrder
    /// Whether tightly coupled orbits may move as one plane in a secular run.
    member _.IsRigid: bool = traits.IsRigid
    /// The corrections that were fitted to N-body; null if there are none.
    member _.Calibration: Calibration =
        traits.Calibration |> Option.fold (fun _ own -> Calibration own) Unchecked.defaultof<Calibration>

    /// The seed of the phases that `Method.Auto` draws when it hands over to N-body.
    member _.Seed: int64 = traits.Seed

    /// The length by which the attraction of each pair of orbits is softened; zero for none.
    member _.Softening: Length = traits.Softening
    /// Whether spins precess by general relativity.
    member _.IsGeodetic: bool = traits.Additions.IsGeodetic
    /// What varies with time.
    member _.Changes: ImmutableArray<Change> = ImmutableArray.CreateRange(Array.map Change traits.Additions.Changes)
    /// The discs about the star.
    member _.Discs: ImmutableArray<Disc> = ImmutableArray.CreateRange(Array.map Disc traits.Additions.Discs)
    /// The stars that pass by.
    member _.Flybys: ImmutableArray<Flyby> = ImmutableArray.CreateRange(Array.map Flyby traits.Additions.Flybys)

    /// The Galactic tide; null if there is none.
    member _.Galaxy: Galaxy =
        traits.Additions.Galaxy
        |> Option.fold (fun _ (own: GalaxyData) -> Galaxy own) Unchecked.defaultof<Galaxy>

    /// The tidal quality factor of the star or of a body; null if it has none.
    member _.QualityFactorOf(name: string) : Nullable<float> =
        Additions.valueOf traits.Additions.QualityFactors name |> Option.toNullable

    /// The J4 of the star or of a body; null if it has none.
    member _.J4Of(name: string) : Nullable<float> = Additions.valueOf traits.Additions.J4s name |> Option.toNullable

    /// The value that the changes of a key give it at a time, in solar masses, au or years. Samples have the true
    /// semimajor axes and periods of rotation, to which tides add.
    member _.ValueAt(key: string, time: Duration) : float =
        match tracks.Value |> Array.tryFind (fun track -> track.Key = key) with
        | Some track -> track.At time.Years
        | None ->
            Track.parse star.Name key
            |> Option.bind (Changing.given parts.Value)
            |> Option.defaultWith (fun () ->
                raise (Collections.Generic.KeyNotFoundException $"This system has no \"{key}\" that can vary."))

    member internal _.Parts: Changing.Parts = parts.Value

    /// The track of each quantity that has a change, even if it is constant.
    member internal _.Tracks: Track[] = Array.append jacobi.Value.Tracks tracks.Value |> Array.distinctBy _.Key

    member internal _.Traits: Traits = traits
    /// The central body.
    member _.Star: Star = star
    /// The orbiting bodies, in order of semimajor axis.
    member _.Bodies: ImmutableArray<Body> = bodies

    /// The period by which a body was given; null if it was not. With mean elements, that is its true mean period.
    member _.GivenPeriod(name: string) : Nullable<Duration> = traits.Periods.TryFind name |> Option.toNullable

    /// The star's spin axis at the start: as given, else along the normal of its innermost satellite's orbit.
    member _.SpinAxis: Vector3D = jacobi.Value.AxisOf -1

    /// Whether every body goes around the star.
    member _.IsChain: bool = traits.Around.IsEmpty

    /// The name of the body that an orbiting body goes around.
    member _.HostOf(name: string) : string =
        if place name < 0 then
            raise (Collections.Generic.KeyNotFoundException $"\"{name}\" is the central body, and has no host.")
        defaultArg (traits.Around.TryFind name) star.Name

    /// The names of the bodies that go around a body, from the inside out.
    member _.SatellitesOf(name: string) : ImmutableArray<string> =
        ImmutableArray.CreateRange(Array.map jacobi.Value.NameOf (jacobi.Value.Satellites(place name)))

    /// The name of the orbit to which a body's obliquity refers. For the star, and for any host of 13 Jupiter masses or
    /// more, that is its innermost satellite's. For the others it is their own.
    member _.ObliquityOrbitOf(name: string) : string =
        jacobi.Value.NameOf(Array.head (jacobi.Value.ObliquityOrbits(place name)))

    /// Its orbits in Jacobi coordinates, in which elements are given.
    member internal _.Hierarchy: Hierarchy = jacobi.Value

    /// Its orbits in the coordinates of a model.
    member internal _.Under(masses: MassConvention) : Hierarchy =
        if masses = MassConvention.Jacobi then jacobi.Value else under masses

    override _.ToString() : string =
        let named (body: Body) =
            traits.Around.TryFind body.Name |> Option.fold (fun own host -> $"{own} (of {host})") body.Name
        let names = String.Join(", ", Seq.map named bodies)
        $"""{if traits.Title = "" then "A system" else traits.Title}: {star.Name} ({star.Mass}) with {names}"""

    /// What F# Interactive prints.
    member private this.Display: string =
        let line (b: Body) =
            $"  {OrbitState(b.Name, b.Orbit.A, b.Orbit.EccentricityVector, b.Orbit.AngularMomentumVector)}, mass = {b.Mass}"

        String.Join('\n', this.ToString() :: [ for body in bodies -> line body ])
