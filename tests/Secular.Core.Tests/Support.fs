/// Short ways to write systems, runs and expectations.
[<AutoOpen>]
module Secular.Core.Tests.Support

open System
open System.IO
open Expecto
open Secular
open Secular.Core

let ok result =
    result |> Result.defaultWith (fun (error: InputError) -> failtest (string error))

let refused (key: string) (words: string) result =
    match result with
    | Ok _ -> failtest $"{key} was accepted"
    | Error(error: InputError) ->
        Expect.equal error.Key key "the key"
        Expect.stringContains error.Message words "the cause"

let near (tolerance: float) (expected: float) (actual: float) =
    if not (abs (actual - expected) <= tolerance) then
        failtest $"expected {expected:R} within {tolerance}, but got {actual:R}"

let within (fraction: float) (expected: float) (actual: float) = near (fraction * abs expected) expected actual
let below (limit: float) (actual: float) = near limit 0.0 actual
let nearVector (tolerance: float) (expected: Vector3D) (actual: Vector3D) = below tolerance (actual - expected).Norm

let degrees = Angle.FromDegrees
let sun = Star.create (Mass.FromSuns 1.0)

/// A body from its name, mass in suns, a in au, e, and inclination, node and argument in degrees.
let body name mass a e (inclination, node, argument) =
    Body.create name (Mass.FromSuns mass) {
        Elements.circular (Length.FromAu a) with
            E = e
            Inclination = degrees inclination
            Node = degrees node
            ArgumentOfPericenter = degrees argument
    }

let flat = 0.0, 0.0, 0.0
let around star bodies = PlanetarySystem.create star bodies |> ok
let firstOrder system = PlanetarySystem.withMassOrder MassOrder.First system
let newtonian = { Model.Default with Relativity = false }
let compact order = { newtonian with Pairs = PairKind.Compact; CompactOrder = order }
let multipoles order = { newtonian with Pairs = PairKind.Hierarchical; MultipoleOrder = order }
let rings accuracy = { newtonian with Pairs = PairKind.Rings; Accuracy = accuracy }
let over years samples = { RunSettings.For(Duration.FromYears years) with Samples = samples }
let summarize model run system = Evolution.summarize model run system |> ok
let codesOf (summary: RunSummary) = [ for warning in summary.Warnings -> warning.Code ]
let evolve model run system = Evolution.samples model run system |> ok |> Array.ofSeq
let evaluate model system = Dynamics.evaluate model system |> ok

let vectorsOf (sample: Sample) = [
    for orbit in sample.Orbits do
        yield! [ orbit.E; orbit.J ]
    for spin in sample.Spins -> spin.Axis
]

let ratesOf (dynamics: Dynamics) = [
    for orbit in dynamics.Orbits do
        yield! [ orbit.RateE; orbit.RateJ ]
    for spin in dynamics.Spins -> spin.RateS
]

let size (vectors: Vector3D list) = vectors |> List.sumBy (fun v -> v.Dot v) |> sqrt
let distance (a: Vector3D list) (b: Vector3D list) = List.map2 (-) a b |> size

/// The rows of a table in Reference/, each as a function of the column's name.
let reference (name: string) : (string -> float) list =
    let lines = File.ReadAllLines(Path.Combine(__SOURCE_DIRECTORY__, "Reference", name)) |> Array.map _.Split(',')
    [ for row in lines[1..] -> fun column -> float row[Array.IndexOf(lines[0], column)] ]

/// A seeded property of so many cases, which shrinks one that fails.
let shrinking (cases: int) (name: string) (arbitrary: FsCheck.Arbitrary<'T>) (check: 'T -> unit) : Test =
    let config = { FsCheckConfig.defaultConfig with maxTest = cases; replay = Some(2014UL, 789UL, None) }
    testPropertyWithConfig config name (FsCheck.FSharp.Prop.forAll arbitrary check)

/// A seeded property of so many cases.
let property (cases: int) (name: string) (generator: FsCheck.Gen<'T>) (check: 'T -> unit) : Test =
    shrinking cases name (FsCheck.FSharp.Arb.fromGen generator) check
