namespace Secular.Core

open System.Collections.Immutable
open Secular

/// A body at one end of an orbit, as bulges and tides see it.
[<NoComparison>]
type internal OrbitEnd = {
    /// Its table in a system file.
    Path: string
    Figure: Figure
    Spin: Spin option
    /// The mass at the other end.
    Partner: float
}

/// Which orbit goes around which, and with what masses. Body i has orbit i, and −1 is the star.
///
/// The satellites of each host make a Jacobi chain. An orbit joins two sides: the host with the families of its earlier
/// satellites, and the body's own family. So the orbits make a binary tree.
[<NoEquality; NoComparison>]
type internal Hierarchy = {
    Star: Star
    Bodies: ImmutableArray<Body>
    /// The body that each goes around.
    Hosts: int[]
    /// The satellites of the star and then of each body, from the inside out.
    Chains: int[][]
    /// Each body's orbit, in order of semimajor axis. So an orbit comes before those that it lies inside.
    Orbits: OrbitConstants[]
    /// The star's if it has an axis, then that of each body that has one, each disc's, and the Galaxy's.
    Spins: Spin[]
    /// The orbits that interact: each with those that it lies inside. Two test particles make no pair.
    PairIndices: Lazy<struct (int * int)[]>
    Convention: MassConvention
    Additions: Additions
    Tracks: Track[]
    Flybys: Hyperbola[]
    /// The time whose masses and figures it has, and the flybys that act then. Semimajor axes and periods of rotation
    /// stay the first ones, as a run's variables carry their changes.
    Time: float
    Passing: int[]
} with

    /// Whether its equations depend on the time.
    member this.IsTimed: bool = this.Tracks.Length > 0 || this.Flybys.Length > 0

    /// Whether it has a disc, the Galaxy or a flyby.
    member this.IsSurrounded: bool =
        this.Additions.Discs.Length > 0 || this.Additions.Galaxy.IsSome || this.Flybys.Length > 0

    member this.Satellites(host: int) : int[] = this.Chains[host + 1]
    member this.IsChain: bool = this.Chains[0].Length = this.Hosts.Length
    member this.NameOf(body: int) : string = if body < 0 then this.Star.Name else this.Bodies[body].Name
    member this.FigureOf(body: int) : Figure = if body < 0 then this.Star.Figure else this.Bodies[body].Figure
    member this.SpinOf(body: int) : Spin option = this.Spins |> Array.tryFind (fun spin -> spin.Owner = body)
    member this.StarSpin: Spin option = Array.tryHead this.Spins |> Option.filter _.IsStar

    /// A body's own mass, without its satellites.
    member this.MassOf(body: int) : float = (if body < 0 then this.Star.Mass else this.Bodies[body].Mass).Suns

    /// The track of one of a body's quantities, if that varies.
    member this.TrackOf(body: int, varying: Varying) : Track option =
        this.Tracks
        |> Array.tryFind (fun track -> track.Varying = varying && track.Owner = this.NameOf body)

    /// A body's table in a system file.
    member this.PathOf(body: int) : string = if body < 0 then "star" else "body." + this.NameOf body

    /// Whether a body goes around another, or around one of that one's satellites.
    member this.IsSatellite(body: int, host: int) : bool =
        body >= 0 && (this.Hosts[body] = host || this.IsSatellite(this.Hosts[body], host))

    /// Whether a body's mass is on either side of an orbit.
    member this.Holds(orbit: int, body: int) : bool =
        let host = this.Hosts[orbit]
        let rec under (own: int) =
            if own < 0 then false
            elif this.Hosts[own] <> host then under this.Hosts[own]
            else own = orbit || (own < orbit && this.Convention = MassConvention.Jacobi)
        body = host || under body

    /// Gives the tracks of the masses that an orbit holds.
    member this.MassTracks() : int -> Track list =
        let varying = [
            for body in -1 .. (if this.Tracks.Length > 0 then this.Orbits.Length else -1) - 1 do
                for track in Option.toList (this.TrackOf(body, Varying.Mass)) -> body, track
        ]
        fun (orbit: int) -> varying |> List.filter (fun (body, _) -> this.Holds(orbit, body)) |> List.map snd

    /// An orbit, and one that it lies inside. The outer one's `Mass` is that of its far side.
    member this.Pair(inner: int, outer: int) : OrbitConstants * OrbitConstants =
        this.Orbits[inner], (if this.IsSatellite(inner, outer) then this.Orbits[outer].Reversed else this.Orbits[outer])

    member this.Pairs: (OrbitConstants * OrbitConstants)[] =
        this.PairIndices.Value |> Array.map (fun (struct (inner, outer)) -> this.Pair(inner, outer))

    /// The orbits to which a body's obliquity refers: the first of them that has not retired. A star's are those of its
    /// satellites, and a planet's is its own.
    member this.ObliquityOrbits(body: int) : int[] =
        if body < 0 then this.Satellites body
        elif this.Bodies[body].Mass.Jupiters < 13.0 then [| body |]
        else Array.append (this.Satellites body) [| body |]

    /// A body's spin axis: as given, else the normal of that orbit.
    member this.AxisOf(body: int) : Vector3D =
        this.FigureOf(body).AxisOr this.Bodies[Array.head (this.ObliquityOrbits body)].Orbit

    member private this.End(body: int, partner: float) : OrbitEnd = {
        Path = this.PathOf body
        Figure = this.FigureOf body
        Spin = if this.FigureOf(body).HasAxis then this.SpinOf body else None
        Partner = partner
    }

    /// The body that an orbit goes around.
    member this.Host(orbit: OrbitConstants) : OrbitEnd = this.End(this.Hosts[orbit.Index], orbit.Mass)

    /// The host, then the orbit's own body unless that is a point.
    member this.Ends(orbit: OrbitConstants) : OrbitEnd list = [
        this.Host orbit
        if this.Bodies[orbit.Index].Figure.Radius.Au > 0.0 then
            this.End(orbit.Index, orbit.Central)
    ]

    /// The same with each orbit at another scale.
    member this.At(scale: int -> float) : Hierarchy = {
        this with
            Orbits = this.Orbits |> Array.map (fun orbit -> orbit.At(scale orbit.Index))
    }

module internal Hierarchy =
    /// From each orbit outward: the later satellites of its host, the host's own orbit, and so on up to the star.
    let private pairsOf (hosts: int[]) (chains: int[][]) (orbits: OrbitConstants[]) : struct (int * int)[] = [|
        let massive = chains |> Array.map (Array.filter (fun i -> orbits[i].Mass > 0.0))

        for inner in orbits do
            let mutable body = inner.Index
            while body >= 0 do
                for later in (if inner.Mass > 0.0 then chains else massive)[hosts[body] + 1] do
                    if later > body then
                        struct (inner.Index, later)
                body <- hosts[body]
                if body >= 0 then
                    struct (inner.Index, body)
    |]

    let private spinsOf (hierarchy: Hierarchy) : Spin[] =
        let added = hierarchy.Additions

        let ofBody (body: int) : Spin =
            let name = hierarchy.NameOf body
            {
                Spin.Outer(name, hierarchy.AxisOf body) with
                    Owner = body
                    Mass = hierarchy.MassOf body
                    Figure = hierarchy.FigureOf body
                    Quality = defaultArg (Additions.valueOf added.QualityFactors name) 0.0
                    J4 = defaultArg (Additions.valueOf added.J4s name) 0.0
                    FollowsRotation = added.Changes |> Array.forall (_.Key >> (<>) (hierarchy.PathOf body + ".j2"))
            }

        let ofDisc (disc: DiscData) : Spin =
            let inside = hierarchy.Satellites -1 |> Array.filter (fun i -> hierarchy.Orbits[i].A < disc.Inner.Au)
            let central = hierarchy.Star.Mass.Suns + Array.sumBy (fun i -> hierarchy.Orbits[i].Mass) inside
            {
                Spin.Outer(disc.Name, Vector3D.Normal(disc.Inclination, disc.Node)) with
                    Mass = disc.Mass.Suns
                    Disc = Some(disc, central)
            }

        [|
            for body in -1 .. hierarchy.Bodies.Length - 1 do
                if hierarchy.FigureOf(body).HasAxis then
                    ofBody body
            yield! Array.map ofDisc added.Discs
            for galaxy in Option.toList added.Galaxy do
                Spin.Outer("(Galaxy)", Vector3D.Normal(galaxy.Inclination, galaxy.Node))
        |]
        |> Array.mapi (fun number spin -> { spin with Number = number })

    let private orbitsOf
        (masses: MassConvention)
        (star: Star)
        (bodies: ImmutableArray<Body>)
        (hosts: int[])
        : OrbitConstants[] =
        // The mass of the star and of each body, with the satellites so far. A host comes after all of its own.
        let families = Array.append [| star.Mass.Suns |] [| for body in bodies -> body.Mass.Suns |]
        let isJacobi = masses = MassConvention.Jacobi

        Array.init bodies.Length (fun index ->
            let mass, central = families[index + 1], families[hosts[index] + 1]
            if isJacobi then
                families[hosts[index] + 1] <- central + mass
            let recoil = if isJacobi then mass / (central + mass) else 0.0
            {
                Index = index
                Name = bodies[index].Name
                Mass = mass
                Central = central
                A = bodies[index].Orbit.A.Au
                Scale = 1.0
                Recoil = recoil
                ChosenRecoil = recoil
                Sense = 1.0
            })

    /// The hierarchy of bodies that are in order of semimajor axis. `around` has the hosts other than the star.
    let create
        (masses: MassConvention)
        (around: Map<string, string>)
        (star: Star)
        (bodies: ImmutableArray<Body>)
        : Hierarchy =
        let places = lazy (readOnlyDict [ for i in 0 .. bodies.Length - 1 -> bodies[i].Name, i ])
        let hosts = [|
            for body in bodies -> around.TryFind body.Name |> Option.fold (fun _ host -> places.Value[host]) -1
        |]
        let chains, orbits = Array.create (bodies.Length + 1) [||], orbitsOf masses star bodies hosts

        for host, chain in Array.groupBy (Array.get hosts) [| 0 .. bodies.Length - 1 |] do
            chains[host + 1] <- chain

        let spinless = {
            Star = star
            Bodies = bodies
            Hosts = hosts
            Chains = chains
            Orbits = orbits
            Spins = [||]
            PairIndices = lazy (pairsOf hosts chains orbits)
            Convention = masses
            Additions = Additions.Nothing
            Tracks = [||]
            Flybys = [||]
            Time = 0.0
            Passing = [||]
        }

        { spinless with Spins = spinsOf spinless }

    /// The hierarchy with the masses and figures of a time, and the flybys that act then.
    let aged (time: float) (hierarchy: Hierarchy) : Hierarchy =
        let acts (i: int) = hierarchy.Flybys[i].Acts(time, 0.0)
        let dated = { hierarchy with Time = time; Passing = Array.filter acts [| 0 .. hierarchy.Flybys.Length - 1 |] }

        if hierarchy.Tracks.Length = 0 then
            dated
        else
            let parts =
                Changing.aged time hierarchy.Tracks {
                    Central = hierarchy.Star
                    Orbiting = Array.ofSeq hierarchy.Bodies
                    Added = hierarchy.Additions
                }
            let bodies = ImmutableArray.CreateRange parts.Orbiting
            let moved = {
                dated with
                    Star = parts.Central
                    Bodies = bodies
                    Additions = parts.Added
                    Orbits = orbitsOf hierarchy.Convention parts.Central bodies hierarchy.Hosts
            }
            { moved with Spins = spinsOf moved }

    /// A track as a run follows it; none if it is constant. While no law acts, a semimajor axis keeps its a (M + m).
    let private followed (hierarchy: Hierarchy) (track: Track) : Track option =
        let orbit = hierarchy.Orbits |> Array.tryFind (fun own -> track.Varying.IsAxis && own.Name = track.Owner)

        match orbit |> Option.map (fun own -> own, hierarchy.MassTracks () own.Index) with
        | Some(own, masses) when not masses.IsEmpty ->
            let drift (time: float) =
                let total = Track.total own.Total.Suns masses time
                struct (1.0 / total, -(masses |> List.sumBy _.Rate(time)) / (total * total))
            hierarchy.Additions.Changes
            |> Array.filter (fun change -> change.Key = track.Key)
            |> Track.create (track.Owner, track.Varying) own.A drift
            |> Some
        | _ -> Some track |> Option.filter _.Varies

    /// A new hierarchy with what its system has beyond the bodies.
    let furnished (additions: Additions) (tracks: Track[]) (bare: Hierarchy) : Hierarchy =
        if additions = Additions.Nothing then
            bare
        else
            let varying = {
                bare with
                    Additions = additions
                    Tracks = Array.filter (fun (own: Track) -> own.Varies) tracks
            }
            let own = { varying with Tracks = Array.choose (followed varying) tracks }
            let path (flyby: FlybyData) =
                let met = aged flyby.Time.Years own
                let total = met.Star.Mass.Suns + (met.Bodies |> Seq.sumBy _.Mass.Suns)
                Hyperbola(flyby, total, (Array.last own.Orbits).A)
            { own with Spins = spinsOf own; Flybys = Array.map path additions.Flybys }

    /// The barycentric states of the star and then of each body, from the relative state of each orbit.
    let barycentric (hierarchy: Hierarchy) (relative: OrbitConstants -> CartesianState) : CartesianState[] =
        // From the outside in, each entry goes from the centre of mass of a whole family to its host.
        let states = Array.create (hierarchy.Orbits.Length + 1) CartesianState.Origin

        for orbit in Array.rev hierarchy.Orbits do
            let host, own = hierarchy.Hosts[orbit.Index] + 1, relative orbit
            states[orbit.Index + 1] <- states[host].Plus(orbit.Reduction, own)
            states[host] <- states[host].Plus(-orbit.Recoil, own)

        states
