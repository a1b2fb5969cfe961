/// The polynomials that stand for rings in a long run.
module Secular.Core.Tests.RingFitTests

open System.Threading
open Expecto
open Secular
open Secular.Core
open Secular.Core.Tests.Stepping

let private pairAt alpha (mass, e, e', inclination) =
    around sun [ body "b" mass alpha e (inclination, 0.0, 60.0); body "c" 3e-5 1.0 e' (0.0, 0.0, 200.0) ]
    |> firstOrder

let private close = pairAt 0.72 (2e-5, 0.05, 0.04, 4.0)
let private vectorAt (rates: float[]) row = Vector3D(rates[row], rates[row + 1], rates[row + 2])

let private matchesBruteForce system (rates: float[]) =
    let exact = Truth.rates system 128
    below (1e-4 * size exact) (distance exact [ for row in 0..3..9 -> vectorAt rates row ])

let private begun model system saved = begun 1e12 model system saved
let private after steps model system = begun model system None |> advance steps system

[<Tests>]
let tests =
    testList "polynomials for rings" [
        for name, system in
            [
                "close", close
                "retrograde", pairAt 0.72 (2e-5, 0.05, 0.04, 176.0)
                "coplanar", pairAt 0.6 (2e-5, 0.12, 0.08, 0.0)
                "test particle's", pairAt 0.72 (0.0, 0.03, 0.03, 5.0)
            ] do
            test $"a {name} pair's rates stay within the accuracy of brute force" {
                let secular = after 400 newtonian system
                for _ in 1..6 do
                    advance 7 system secular |> ignore
                    Expect.isEmpty secular.Flow.Problem.Rings "no rings are left"
                    let run = secular :> IPropagator
                    let now = PlanetarySystem.withOrbits ElementKind.AsGiven (run.Elements run.Time) system
                    matchesBruteForce now (secular.Flow.Rates(0.0, secular.Variables))
            }

            test $"a {name} pair's drifting polynomial holds as its inner orbit shrinks" {
                let shrinking = Change.Linear("body.b.a", 0.9 * system.Bodies[0].Orbit.A.Au, Duration.FromMyr 100.0)
                let moving = PlanetarySystem.withChanges [ shrinking ] system |> ok
                let secular = after 400 newtonian moving
                let pair = secular.Regime.Pairs[0]
                Expect.isTrue pair.State.IsDrifting "it has such a polynomial"
                let orbits = (secular :> IPropagator).Elements (secular :> IPropagator).Time
                for offset in [ -0.9; 0.0; 0.9 ] do
                    let a = pair.Inner.A * (1.0 + offset * Fitted.reach pair.Inner pair.Outer)
                    let moved = Array.updateAt 0 { orbits[0] with A = Length.FromAu a } orbits
                    let now = PlanetarySystem.withOrbits ElementKind.AsGiven moved system
                    let setup = Setup.ofAnalysis newtonian now
                    let regime = {
                        secular.Regime with
                            Pairs = [| Pair.ofState newtonian setup.Hierarchy pair.State |]
                            Scales = [| 1.0; 1.0 |]
                    }
                    let flow = Flow(Regime.problem setup regime, lazy RingSolver(1e-4, CancellationToken.None))
                    let state = Snapshot.first setup.Hierarchy |> Array.take 12
                    matchesBruteForce now (flow.Rates(0.0, state))
            }

        test "a short run, named rings and an accuracy beyond every level keep the rings" {
            Expect.isNonEmpty (after 60 newtonian close).Flow.Problem.Rings "short"
            Expect.isNonEmpty (after 200 (rings 1e-4) close).Flow.Problem.Rings "named"
            Expect.isNonEmpty (after 70 { newtonian with Accuracy = 1e-10 } close).Flow.Problem.Rings "strict"
        }

        test "the run follows exact rings, keeps its energy, and does not depend on the samples" {
            let few, many = summarize newtonian (over 2e6 2) close, summarize newtonian (over 2e6 50) close
            let exact = summarize (rings 1e-7) (over 2e6 2) close
            Expect.isGreaterThan few.Steps 200L "steps"
            Expect.equal (vectorsOf many.Last) (vectorsOf few.Last) "the last state"
            below 5e-4 (distance (vectorsOf exact.Last) (vectorsOf few.Last))
            below 1e-4 many.EnergyError.Value
        }

        test "a saved run goes on bit for bit, before and after its first fit" {
            let whole = Serializer.write (stateOf (after 300 newtonian close))
            for steps in [ 30; 250 ] do
                let resumed = begun newtonian close (Some(stateOf (after steps newtonian close)))
                Expect.equal (Serializer.write (stateOf (advance (300 - steps) close resumed))) whole "the state"
        }

        test "a run that an earlier version began keeps its rings" {
            let saved = stateOf (after 10 newtonian close)
            let earlier = { saved with Pairs = saved.Pairs |> Array.map (fun pair -> { pair with Fitting = None }) }
            Expect.isNonEmpty (begun newtonian close (Some earlier) |> advance 250 close).Flow.Problem.Rings "rings"
        }
    ]
