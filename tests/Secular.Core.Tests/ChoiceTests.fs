module Secular.Core.Tests.ChoiceTests

open System
open System.Collections.Immutable
open Expecto
open FsCheck.FSharp
open Secular
open Secular.Core

let private modelsOf (pairs: PairModel seq) = [ for pair in pairs -> pair.Kind, pair.Order ]
let private kozai = around sun [ body "b" 1e-3 5.0 0.01 (70.0, 0.0, 45.0); body "c" 0.04 100.0 0.3 flat ]
let private eccentric =
    around sun [ body "b" 3e-5 1.0 0.25 (20.0, 0.0, 60.0); body "c" 4.5e-5 2.87 0.3 (8.0, 180.0, 200.0) ]

[<Tests>]
let tests =
    testList "choice of model" [
        property
            120
            "the chosen model's rates are within the accuracy of brute force"
            (Gen.zip Generators.pair (Gen.elements [ 1e-2; 1e-4; 1e-4; 1e-7 ]))
            (fun (system, accuracy) ->
                let inner, outer = system.Bodies[0].Orbit, system.Bodies[1].Orbit
                let reach = inner.A.Au * (1.0 + inner.E) / (1.0 - outer.E)
                let exact = Truth.rates system (24 + int (12.0 / (1.0 - reach) + 40.0 / sqrt (1.0 - outer.E)))
                for kind in [ PairKind.Auto; PairKind.Rings ] do
                    let found =
                        ratesOf (evaluate { newtonian with Pairs = kind; Accuracy = accuracy } (firstOrder system))
                    below (accuracy * size exact) (distance exact found[..3]))

        test "each regime gets its cheap model" {
            let chosen alpha e inclination =
                modelsOf
                    (evaluate
                        newtonian
                        (around sun [ body "b" 1e-5 alpha e (inclination, 0.0, 0.0); body "c" 1e-5 1.0 e flat ]))
                        .Pairs
            Expect.equal (chosen 0.5 1e-4 0.01) [ PairKind.Compact, 2 ] "cold"
            Expect.equal (chosen 0.5 0.01 0.5) [ PairKind.Compact, 4 ] "cool"
            Expect.equal (chosen 0.002 0.5 50.0) [ PairKind.Hierarchical, 3 ] "wide"
            Expect.equal (chosen 0.4 0.3 50.0 |> List.map fst) [ PairKind.Rings ] "neither"
        }

        test "the model rises with e, the run follows exact rings, and the energy error leaves out the jumps" {
            let auto, exact = summarize newtonian (over 3e6 101) kozai, summarize (rings 1e-10) (over 3e6 2) kozai
            Expect.isGreaterThan auto.Pairs[0].Order (evaluate newtonian kozai).Pairs[0].Order "the highest order"
            Expect.isGreaterThan auto.Bodies[0].EMax 0.85 "a cycle"
            below 2e-3 (distance (vectorsOf exact.Last) (vectorsOf auto.Last))
            below 1e-12 auto.EnergyError.Value
        }

        test "models do not chatter over a hundred cycles" {
            let setup, state = MethodLimits.check newtonian (over 3e8 2) kozai |> ok, Snapshot.first kozai.Hierarchy
            let secular =
                SecularPropagator(
                    setup,
                    Snapshot.Start kozai.Hierarchy,
                    None,
                    id,
                    System.Threading.CancellationToken.None
                )
            let run, step = secular :> IPropagator, Step(state, state.Length)
            let choices = [
                while run.Time < 3e8 do
                    run.Advance(step, Set.empty) |> ignore
                    secular.Regime.Pairs[0].State.Choice
            ]
            Expect.isGreaterThan choices.Length 2000 "steps"
            Expect.isLessThan (List.pairwise choices |> List.filter (fun (a, b) -> a <> b)).Length 10 "switches"
        }

        test "later rules win, and a star names any body" {
            let rule first second kind order = {
                First = first
                Second = second
                Kind = kind
                Order = Option.toNullable order
            }
            let system = around sun [ for i in 0..2 -> body $"p{i}" 1e-5 (3.0 ** float i) 0.01 flat ]
            let rules =
                ImmutableArray.Create(
                    rule "p2" "*" PairKind.Hierarchical None,
                    rule "p1" "p2" PairKind.Compact (Some 6)
                )
            Expect.equal
                (modelsOf (evaluate { compact 2 with Rules = rules } system).Pairs)
                [ PairKind.Compact, 2; PairKind.Hierarchical, 3; PairKind.Compact, 6 ]
                "p0-p1, p0-p2, p1-p2"
        }

        test "a named model is kept, with a warning where it fails" {
            for model in [ compact 4; multipoles 3 ] do
                let summary = summarize model (over 1e4 2) eccentric
                Expect.equal
                    (summary.Pairs[0].Kind, codesOf summary)
                    (model.Pairs, [ WarningCode.OutsideExpansion ])
                    "kept"
            Expect.isEmpty (codesOf (summarize (multipoles 3) (over 3e6 2) kozai)) "a valid expansion"
        }

        test "a named model that fails only later warns then" {
            let system =
                around sun [
                    body "b" 0.0 1.0 0.01 (3.0, 0.0, 0.0)
                    body "c" 1e-3 2.5 0.01 flat
                    body "B" 1.0 60.0 0.0 (70.0, 0.0, 0.0)
                ]
            let model = {
                newtonian with
                    Rules =
                        ImmutableArray.Create { First = "b"; Second = "c"; Kind = PairKind.Compact; Order = Nullable 2 }
            }
            let warns years =
                codesOf (summarize model (over years 2) system) |> List.contains WarningCode.OutsideExpansion
            Expect.equal (warns 10.0, warns 1e6) (false, true) "before and after"
        }

        test "a retrograde compact pair is folded" {
            let system = around sun [ body "b" 1e-4 0.5 0.01 (179.0, 20.0, 30.0); body "c" 1e-4 1.0 0.01 flat ]
            let exact = Truth.rates system 64
            below (1e-4 * size exact) (distance exact (ratesOf (evaluate (compact 4) system)).[..3])
        }

        test "rings are regular at e = 0, and for a recoil too small to subtract" {
            for mass in [ 0.0; 1e-12; 1e-7; 1e-4 ] do
                let system = around sun [ body "b" mass 0.4 0.0 (30.0, 0.0, 0.0); body "c" 1e-3 1.0 0.2 flat ]
                let summary = summarize (rings 1e-13) (over 3e3 5) system
                Expect.equal summary.Outcome Outcome.Completed "outcome"
                Expect.isLessThan summary.Steps 100L "steps"
                below 2e-15 summary.ConstraintError
        }

        test "circles in one plane stay at rest, in any frame" {
            let system = around sun [ body "b" 1e-4 0.7 0.0 flat; body "c" 1e-4 1.0 0.0 flat ]
            for model in [ newtonian; rings 1e-4 ] do
                let tilted = PlanetarySystem.rotate (Vector3D(1.0, 2.0, 3.0)) (degrees 50.0) system |> ok
                let summary = summarize model (over 1e6 3) tilted
                below 1e-9 summary.Bodies[0].EMax
                below 1e-4 summary.EnergyError.Value
        }
    ]
