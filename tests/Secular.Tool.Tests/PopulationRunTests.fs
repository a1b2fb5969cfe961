/// Runs of populations: test particles in parts, their warnings, softening in each command, and the examples' physics.
module Secular.Tool.Tests.PopulationRunTests

open System
open System.IO
open System.Text.Json
open Expecto
open Secular
open Secular.Core
open Secular.Files
open Secular.Tool.Tests.Harness
open Secular.Tool.Tests.Runs
open Secular.Tool.Tests.Systems

let private succeed (args: string list) =
    let reply = secular args
    Expect.equal reply.Status 0 reply.Error
    reply

let private planet (name: string) (keys: string) =
    $"[[body]]\nname = '{name}'\nmass = '1 Mjup'\n" + keys.Replace("; ", "\n") + "\n"

/// 24 particles "b" from 3 to 9 au, outside some planets.
let private disc (planets: string) =
    withBody "mass = 0\ncount = 24\na = { grid = [3, 9] }\ne = 0.05\nlongitude_of_pericenter = { isotropic = true }"
    + planets
    + "[model]\nmass_order = 1\naccuracy = 1e-7\n[run]\nduration = '200 kyr'\nsamples = 4\n"

let private one = planet "p" "a = 1; e = 0.1; inclination = 5"
let private two = planet "q" "a = 0.3; e = 0.05; node = 90; inclination = 2" + one

let private restless =
    "[[change]]\nkey = 'star.mass'\nto = '0.8 Msun'\nuntil = '150 kyr'\n"
    + "[[flyby]]\nname = 'f'\ntime = '66 kyr'\nmass = '1 Msun'\npericenter = 300\nspeed = '1 km/s'\ninclination = 40\n"

let private outcome (steer: Simulation -> Simulation) (file: SystemFile) =
    let samples = ResizeArray<Sample>()
    let keep (report: Report) =
        match report with
        | Report.Sampled sample -> samples.Add sample
        | _ -> ()
    match Simulation.create file.Model file.Run file.System |> steer |> Simulation.run keep with
    | Ok result -> List.ofSeq samples, result.Summary
    | Error fault -> failtest (string fault)

/// A stop condition sees all bodies at every step, so it keeps a run whole.
let private undivided = outcome (Simulation.withStop (fun _ -> false))

let private parts = [
    for name, planets, changes in
        [
            "one planet", one, []
            "two planets, which lead the parts", two, []
            "a star that loses mass, and a flyby", two + restless, []
            "a run backward", two, [ "run.duration=-100 kyr" ]
            "a spinning star",
            two,
            [ "star.radius=10 Rsun"; "star.rotation_period=10 d"; "star.inertia=0.07"; "star.k2=0.03" ]
            "particles that are retired",
            one,
            [ "body.p.e=0.45"; "body.b.a={ grid = [1.4, 4] }"; "model.pairs=hierarchical" ]
            "softened orbits that cross", one, [ "model.softening=0.3"; "body.p.a=5"; "run.duration=5 kyr" ]
        ] do
        let file = lazy SystemFile.Parse(disc planets, changes)

        test $"a divided run equals a whole one: {name}" {
            let (divided, own), (whole, other) = outcome id file.Value, undivided file.Value
            let names (sample: Sample) = [ for orbit in sample.Orbits -> orbit.Name ]
            let events (summary: RunSummary) =
                set [ for event in summary.Events -> event.Kind, List.ofSeq event.Bodies ]
            Expect.equal (List.map names divided) (List.map names whole) "the bodies of each sample"
            Expect.equal (own.Outcome, events own) (other.Outcome, events other) "outcome and events"
            below 2e-5 "the distance" (largest inVectors divided whole)
            for mine, theirs in Seq.zip own.Bodies other.Bodies do
                below 2e-5 $"the greatest e of {mine.Name}" (mine.EMax - theirs.EMax)
            Expect.isGreaterThan (largest inVectors [ divided[0] ] [ List.last divided ]) 0.05 "they move"
        }

        test $"a divided run resumes bit for bit: {name}" { resumesExactly file.Value }

    test "where the parts rest and meet alters no path" {
        let last samples =
            SystemFile.Parse(disc (two + restless), [ $"run.samples={samples}" ])
            |> outcome id
            |> fst
            |> List.last
        Expect.equal (largest inVectors [ last 2 ] [ last 41 ]) 0.0 "the distance"
    }

    test "a particle's path does not depend on a fast one beside it, and nor does its cost" {
        let fast = "[[body]]\nname = 'fast'\nmass = 0\na = 0.3\ne = 0.1\ninclination = 75\n"
        let (calm, _), (hurried, summary) =
            outcome id (SystemFile.Parse(disc one)), outcome id (SystemFile.Parse(disc (fast + one)))
        Expect.isGreaterThan summary.Steps (5L * (summaryOf (SystemFile.Parse(disc one))).Steps) "it is fast"
        Expect.equal (largest inVectors hurried calm) 0.0 "the others took the same steps"
    }

    test "a population's warnings are one for each cause, which names all its bodies" {
        let file = SystemFile.Parse(disc one, [ "body.b.a={ grid = [1.05, 1.14] }"; "body.b.e=0.2" ])
        let crossing = (summaryOf file).Warnings |> Seq.filter (fun own -> own.Code = WarningCode.Crossing)
        let warning = Seq.exactlyOne crossing
        Expect.stringStarts warning.Message "24 bodies of \"b\"" "the count"
        Expect.equal (set warning.Bodies) (set [ yield "p"; for k in 0..23 -> $"b-{k}" ]) "the bodies"
    }
]

[<Tests>]
let tests = testList "population runs" parts
