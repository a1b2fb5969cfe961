/// The term of second order in the masses.
module Secular.Core.Tests.SecondOrderTests

open System
open System.Collections.Immutable
open Expecto
open Secular
open Secular.Core

let private order = PlanetarySystem.withMassOrder
let private osculating = PlanetarySystem.withElementKind ElementKind.Osculating
let private result model run system = Simulation.create model run system |> Simulation.run ignore |> ok

/// Lie's series of a system's two orbits, with Kepler's mean motions.
let private undamped (system: PlanetarySystem) =
    let revolving i =
        let orbit, constants = system.Bodies[i].Orbit, system.Hierarchy.Orbits[i]
        let v, argument = Vector3D(0.0, orbit.Inclination.Cos, orbit.Inclination.Sin), orbit.ArgumentOfPericenter
        let ellipse = Poincare.Of(Vector3D(1.0, 0.0, 0.0), v, orbit.E * argument.Cos, orbit.E * argument.Sin)
        { Constants = constants; Ellipse = ellipse; Motion = constants.MeanMotion }
    (snd (PairSpectrum(false).Resolve(revolving 0, revolving 1, 1e-12))).Second

/// Two planets of 10 Earth masses, with this ratio of periods.
let private planets (ratio: float) e =
    around sun [ body "b" 3e-5 1.0 e (1.0, 0.0, 0.0); body "c" 3e-5 (ratio ** (2.0 / 3.0)) 0.02 (0.0, 0.0, 120.0) ]

/// The largest difference in e between two runs, each averaged over eight windows, over the range of the second.
let private apart (a: Sample[]) (b: Sample[]) =
    let means (samples: Sample[]) = [
        for window in Array.chunkBySize (samples.Length / 8) samples[1..] do
            let weight i =
                2.0 * pown (Double.SinPi(float i / float window.Length)) 2 / float window.Length
            window |> Array.mapi (fun i sample -> weight i * sample.Orbits[0].E) |> Array.reduce (+)
    ]
    let largest (pairs: (Vector3D * Vector3D) list) = pairs |> List.map (fun (u, v) -> (u - v).Norm) |> List.max
    largest (List.zip (means a) (means b)) / largest (List.allPairs (means b) (means b))

let private values = [
    test "K2 matches six reference values" {
        for row in reference "second_order.csv" do
            let system =
                around sun [
                    body "b" (row "m") 1.0 (row "e") (row "inclination", 0.0, row "argument")
                    body "c" (row "m_outer") (row "a_outer") (row "e_outer") (0.0, 0.0, row "argument_outer")
                ]
            within 1e-6 (row "K2") (row "m" * row "m_outer" * undamped system)
    }

    test "a distant, circular perturber adds Brown's term to the rates, once" {
        let system = around sun [ body "b" 0.0 1.0 0.4 (50.0, 0.0, 30.0); body "c" 1e3 2000.0 0.0 flat ]
        let rates brown mass =
            ratesOf (evaluate { multipoles 2 with Brown = brown; Accuracy = 1e-7 } (order mass system))
        let first, brown, second = rates false MassOrder.First, rates true MassOrder.First, rates false MassOrder.Second
        below (0.01 * distance first brown) (distance brown second)
        Expect.equal (rates true MassOrder.Second) second "with brown = true"
    }

    test "a test particle moves as a very light planet does, inside or outside" {
        for a in [ 0.6; 1.7 ] do
            let rates mass =
                ratesOf (
                    evaluate
                        newtonian
                        (around sun [ body "p" mass a 0.05 (2.0, 0.0, 40.0); body "j" 1e-3 1.0 0.03 flat ])
                )
            below (1e-5 * size (rates 0.0)) (distance (rates 0.0) (rates 1e-10))
    }
]

let private choice = [
    test "it is on by default where it matters, and named kinds keep the first order" {
        let orderOf model system = (result model (over 1.0 2) system).Pairs[0].MassOrder
        Expect.equal (orderOf newtonian (planets 2.1 0.03)) 2 "near a resonance"
        Expect.equal (orderOf newtonian (planets 30.0 0.03)) 1 "far apart"
        Expect.equal (orderOf newtonian (order MassOrder.Second (planets 30.0 0.03))) 2 "when asked for"
        Expect.equal (orderOf newtonian (order MassOrder.First (planets 2.1 0.03))) 1 "when refused"
        for model in [ compact 4; rings 1e-4; { newtonian with Masses = MassConvention.Astrocentric } ] do
            Expect.equal (orderOf model (planets 2.1 0.03)) 1 "named"
        Expect.equal (orderOf (compact 4) (order MassOrder.Second (planets 2.1 0.03))) 2 "named, and asked for"
    }

    test "astrocentric masses have no second order" {
        Evolution.validate
            { newtonian with Masses = MassConvention.Astrocentric }
            (over 1.0 2)
            (order MassOrder.Second (planets 2.1 0.0))
        |> refused "model.mass_order" "jacobi"
    }

    test "the other formulations have it when asked" {
        let last method =
            (summarize (compact 4) { over 3e4 2 with Method = method } (order MassOrder.Second (planets 2.1 0.03))).Last
        for method in [ Method.Souriau; Method.LeVerrier; Method.Absolute ] do
            below 3e-4 (distance (vectorsOf (last Method.Vector)) (vectorsOf (last method)))
    }
]

let private motion = [
    test "a pair near 2:1 follows N-body, which first order does not" {
        let system, run = osculating (planets 2.06 0.03), over 4e4 1025
        let truth = evolve newtonian { run with Method = Method.NBody } system
        below 0.01 (apart (evolve newtonian run system) truth)
        Expect.isGreaterThan (apart (evolve newtonian run (order MassOrder.First system)) truth) 0.1 "first order"
    }

    test "the modes have the frequencies of a nearly circular run" {
        let system = around sun [ body "b" 3e-5 1.0 0.003 flat; body "c" 3e-5 1.62 0.001 (0.0, 0.0, 120.0) ]
        let lines =
            (Frequencies.ofSamples Threading.CancellationToken.None 2 (evolve newtonian (over 1e6 513) system)
             |> ok)
                .Bodies[0]
        let modes mass = (Modes.create newtonian (order mass system) |> ok).G
        for mode, line in Seq.zip (modes MassOrder.Auto) (lines.Eccentricity |> Seq.sortBy _.Frequency) do
            within 2e-3 line.Frequency mode
        Expect.isGreaterThan (abs ((modes MassOrder.Auto)[0] / (modes MassOrder.First)[0] - 1.0)) 0.05 "it matters"
    }

    test "the modes leave out the term of a pair that is too close for it, though its circles are not" {
        let system = around sun [ body "Neptune" 5e-5 30.07 0.01 flat; body "Pluto" 7e-9 39.49 0.25 (17.0, 0.0, 90.0) ]
        let modes mass = (Modes.create newtonian (order mass system) |> ok).G
        Seq.iter2 (within 1e-12) (modes MassOrder.First) (modes MassOrder.Auto)
    }

    test "the term follows a migration" {
        let drift = UserTerm.rates "drift" "b" (fun o -> OrbitRates(VectorExpr.Zero, VectorExpr.Zero, -2e-7 * o.A))
        let model, system = { newtonian with Terms = ImmutableArray.Create drift }, planets 2.05 0.03
        let samples = evolve model (over 1e5 101) system
        let again = (summarize model (over 1e3 2) (PlanetarySystem.at samples[99] system |> ok)).Last
        let first =
            (summarize model (over 1e3 2) (PlanetarySystem.at samples[99] (order MassOrder.First system) |> ok)).Last
        below
            (0.03 * distance (vectorsOf first) (vectorsOf again))
            (distance (vectorsOf samples[100]) (vectorsOf again))
    }

    test "neither the samples nor the duration alter the trajectory" {
        let system = planets 2.06 0.1
        let few, many = summarize newtonian (over 2e5 2) system, evolve newtonian (over 2e5 401) system
        Expect.equal (vectorsOf few.Last) (vectorsOf many[400]) "the samples"
        Expect.equal (vectorsOf (evolve newtonian (over 4e5 5) system).[1]) (vectorsOf many[200]) "the duration"
    }

    test "a run resumes to the same bits from every checkpoint" {
        let system, run = osculating (planets 2.06 0.1), over 6e4 2
        let clock =
            let ticks = ref 0.0 in
            fun () ->
                ticks.Value <- ticks.Value + 1.0
                ticks.Value
        let saved = ResizeArray()
        let keep report =
            match report with
            | Report.Saved checkpoint -> saved.Add(Checkpoint.ofBytes (Checkpoint.toBytes checkpoint) |> ok)
            | _ -> ()
        let simulation = Simulation.create newtonian run system
        let whole = simulation |> Simulation.withClock clock 1.0 |> Simulation.run keep |> ok
        Expect.isGreaterThan saved.Count 5 "checkpoints"
        for checkpoint in saved do
            let resumed = simulation |> Simulation.withResume checkpoint |> Simulation.run ignore |> ok
            Expect.equal
                (vectorsOf resumed.Summary.Last, resumed.Pairs[0].EstimatedError)
                (vectorsOf whole.Summary.Last, whole.Pairs[0].EstimatedError)
                "the end"
        Simulation.create newtonian run (order MassOrder.First system)
        |> Simulation.withResume saved[0]
        |> Simulation.run ignore
        |> refused "checkpoint" "MassOrder"
    }
]

let private resonances = [
    test "through a resonance nothing blows up or stalls, and the run warns inside it" {
        for ratio in [ 2.0; 1.5; 3.0 ] do
            let plain = (summarize newtonian (over 3e4 2) (order MassOrder.First (planets ratio 0.05))).Steps
            for offset in [ -0.003; -3e-4; 0.0; 1e-9; 3e-4; 0.003 ] do
                let summary = summarize newtonian (over 3e4 2) (osculating (planets (ratio * (1.0 + offset)) 0.05))
                Expect.equal summary.Outcome Outcome.Completed $"{ratio}, {offset}: {summary.Message}"
                Expect.isLessThan summary.Steps (30L * plain) $"{ratio}, {offset}: steps"
                below 1e-12 summary.ConstraintError
                if abs offset < 1e-3 || ratio < 3.0 then
                    Expect.contains (codesOf summary) WarningCode.NearResonance $"{ratio}, {offset}"
    }

    test "circular orbits away from a resonance are trusted" {
        // N-body's frequencies differ from the model's by under 1%.
        for e in [ 0.0; 0.001; 0.01 ] do
            let system = around sun [ body "b" 1e-3 1.0 e flat; body "c" 1e-3 1.75 0.0 flat ]
            let found = Simulation.create newtonian (over 1e3 2) system |> Assessment.ofSimulation |> ok
            below 0.015 found.Pairs[0].EstimatedError
    }

    test "the warning follows the estimate, and names the resonance" {
        let check ratio =
            Simulation.create newtonian (over 1e4 2) (planets ratio 0.03) |> Assessment.ofSimulation |> ok
        let near, far = check 2.01, check 2.2
        Expect.isGreaterThan near.Pairs[0].EstimatedError 0.03 "near"
        Expect.stringContains near.Assessment.Warnings[0].Message "wide of the 2:1 resonance" "the cause"
        below 0.003 far.Pairs[0].EstimatedError
        Expect.isTrue far.Assessment.IsTrusted "far"
    }

    test "the Moon is a weak hierarchy even at second order" {
        let earth = Star.create (Mass.FromEarths 1.0)
        let summary =
            summarize
                newtonian
                (over 1.0 2)
                (around earth [ body "Moon" 3.7e-8 0.00257 0.055 (5.0, 0.0, 0.0); body "Sun" 1.0 1.0 0.0167 flat ])
        Expect.equal (codesOf summary) [ WarningCode.WeakHierarchy ] "warnings"
    }
]

[<Tests>]
let tests = testList "second order" (values @ choice @ motion @ resonances)
