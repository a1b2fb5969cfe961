/// Bodies named NAME-0, NAME-1 and so on, which stand together for a disc or a cloud.
module internal Secular.Core.Populations

open System
open System.Collections.Generic
open System.Collections.Immutable
open Secular

/// Gives the name of the population that a body of this system belongs to, if any.
let finder (system: PlanetarySystem) : string -> string option =
    let stem (name: string) =
        let dash = name.LastIndexOf '-'
        if dash > 0 && dash < name.Length - 1 && Seq.forall Char.IsAsciiDigit name[dash + 1 ..] then
            Some name[.. dash - 1]
        else
            None

    let known = lazy HashSet(system.Bodies |> Seq.map _.Name |> Seq.filter _.EndsWith("-0", StringComparison.Ordinal))
    fun (name: string) -> stem name |> Option.filter (fun own -> known.Value.Contains(own + "-0"))

/// What to say of a name that should be one body's, if it is a population's.
let misnomer (system: PlanetarySystem) (name: string) : string option =
    let populationOf = finder system
    system.Bodies
    |> Seq.tryFind (fun body -> populationOf body.Name = Some name)
    |> Option.map (fun body -> $"\"{name}\" is a population; name one of its bodies, such as \"{body.Name}\"")

/// Tells whether two orbits belong to one population of this system.
let fellowship (system: PlanetarySystem) : OrbitConstants * OrbitConstants -> bool =
    let populationOf = finder system
    fun (inner: OrbitConstants, outer: OrbitConstants) ->
        let own = populationOf inner.Name
        own.IsSome && own = populationOf outer.Name

/// The warnings, with those that differ only in their members of a population made into one, which names them all.
let grouped (system: PlanetarySystem) (warnings: Warning[]) : Warning[] =
    let populationOf = finder system

    let kind (place: int, own: Warning) =
        let members, others = own.Bodies |> List.ofSeq |> List.partition (populationOf >> Option.isSome)
        own.Code, set (List.choose populationOf members), set others, (if members.IsEmpty then place else -1)

    [|
        for (code, populations, _, _), alike in warnings |> Array.indexed |> Array.groupBy kind do
            let first, names = snd alike[0], populations |> Seq.map (fun name -> $"\"{name}\"") |> String.concat " and "
            if alike.Length = 1 then
                first
            else
                let bodies = alike |> Seq.collect (snd >> _.Bodies) |> Seq.distinct |> ImmutableArray.CreateRange
                let count = bodies |> Seq.filter (populationOf >> Option.isSome) |> Seq.length
                {
                    Code = code
                    Bodies = bodies
                    Message = $"{count} bodies of {names} have a warning like this. {first.Message}"
                }
    |]
