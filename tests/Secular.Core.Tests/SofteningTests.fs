/// Softened rings, whose orbits may cross.
module Secular.Core.Tests.SofteningTests

open Expecto
open FsCheck.FSharp
open Secular
open Secular.Core
open Secular.Core.Tests.Generators

let private softened (length: float) system = PlanetarySystem.withSoftening (Length.FromAu length) system |> ok
let private turn (axis, angle) = List.map (fun (v: Vector3D) -> v.Rotate(axis, angle))
let private turned (axis, angle) system = PlanetarySystem.rotate axis angle system |> ok

/// So many orbits of about one size, circles and shared planes among them, with a softening of 2% to 20% of it.
let private tangle (masses: FsCheck.Gen<float> list) =
    gen {
        let orbit (i, mass) =
            gen {
                let! m, a = Gen.zip mass (between 0.6 1.5)
                let! e = Gen.frequency [ 1, Gen.constant 0.0; 6, between 0.1 0.9 ]
                let! angles = orientation (Gen.frequency [ 3, isotropic; 1, Gen.elements [ 0.0; 180.0 ] ])
                return body $"p{i}" m a e angles
            }

        let! bodies, length = Gen.zip (Gen.collectToList orbit (List.indexed masses)) (logBetween 0.02 0.2)
        return around sun bodies |> softened length
    }

let private heavy, none = logBetween 1e-7 1e-2, Gen.constant 0.0
let private pairs = Gen.oneof [ tangle [ heavy; heavy ]; tangle [ none; heavy ] ]
let private trios = Gen.oneof [ tangle [ heavy; heavy; heavy ]; tangle [ heavy; none; heavy ] ]

/// Long enough for the fastest vector to move by about 1.
let private runFor system samples = over (1.0 / size (ratesOf (evaluate newtonian system))) samples

/// The largest distance of the body "object" from a table, over the table's times.
let private departure (name: string) (system: PlanetarySystem) =
    let rows = reference name
    let samples = evolve newtonian (over (List.last rows "t") rows.Length) system
    let vector (row: string -> float) (v: string) = Vector3D(row $"object.{v}x", row $"object.{v}y", row $"object.{v}z")

    Seq.zip rows samples
    |> Seq.map (fun (row, sample) ->
        distance [ vector row "e"; vector row "j" ] [ sample["object"].E; sample["object"].J ])
    |> Seq.max

let private ninth =
    around sun [
        body "object" 0.0 350.0 0.7 (10.0, 40.0, 140.0)
        body "planet" (Mass.FromEarths 10.0).Suns 700.0 0.6 flat
    ]

let private answers = [
    test "an object that crosses a ninth planet follows a brute-force average, up to e = 0.995" {
        let system = softened 20.0 ninth
        let summary = summarize newtonian (over 1e9 2) system
        below 1e-5 (departure "crossing-particle.csv" system)
        Expect.equal summary.Outcome Outcome.Completed "no stop"
        near 1e-3 0.995 summary.Bodies[0].EMax
    }

    test "so does a comet outside a giant planet, through crossings of its nodes" {
        let at (e: Vector3D) (j: Vector3D) =
            let comet = Body.create "object" Mass.Zero (Elements.ofVectors (Length.FromAu 8.0) e j)
            around sun [ body "planet" 1e-3 5.2 0.2 flat; comet ] |> softened 0.3

        // The midpoint rule, on brute-force rates.
        let step (e: Vector3D, j: Vector3D) =
            let moved (years: float) (rates: Vector3D list) = e + years * rates[2], j + years * rates[3]
            moved 100.0 (Truth.rates (moved 50.0 (Truth.rates (at e j) 150) ||> at) 150)

        let first = (body "object" 0.0 8.0 0.6 (35.0, 70.0, 50.0)).Orbit
        let start = first.EccentricityVector, first.AngularMomentumVector
        let e, j = List.fold (fun state _ -> step state) start [ 1..200 ]
        let last = (summarize newtonian (over 2e4 2) (start ||> at)).Last["object"]
        Expect.isGreaterThan (e - fst start).Norm 0.3 "it moves"
        below 2e-4 (distance [ e; j ] [ last.E; last.J ])
    }

    property 25 "the rates are those of a brute-force average, with or without mass" pairs (fun system ->
        let truth = Truth.rates system (200 + int (12.0 / system.Softening.Au))
        for accuracy in [ 1e-4; 1e-7 ] do
            let rates = ratesOf (evaluate { newtonian with Accuracy = accuracy } system)
            below (accuracy * size truth + 1e-12) (distance truth rates))

    test "a softening that shrinks leaves the rings of orbits that are apart, with an error in its square" {
        let system = around sun [ body "b" 1e-3 1.0 0.2 (30.0, 0.0, 20.0); body "c" 2e-3 2.5 0.3 flat ] |> firstOrder
        let exact = ratesOf (evaluate (rings 1e-10) system)
        let error length =
            distance exact (ratesOf (evaluate (rings 1e-10) (softened length system))) / size exact
        below 1e-5 (error 1e-3)
        within 0.01 100.0 (error 1e-2 / error 1e-3)
    }

    test "two massive bodies that are apart keep their second order" {
        let system = around sun [ body "B" 0.4 10.0 0.3 flat; body "q" 1e-3 70.0 0.2 (20.0, 0.0, 50.0) ]
        let last system = vectorsOf (summarize newtonian (over 1e5 2) system).Last
        let shift = distance (last system) (last (firstOrder system))
        below (0.01 * shift) (distance (last system) (last (softened 1e-3 system)))
    }

    test "a pair that comes so near that it loses its second order says so" {
        let run length =
            around sun [ body "b" 9.55e-4 5.0 0.02 flat; body "c" 9.55e-4 11.3 0.1 flat ]
            |> softened length
            |> Simulation.create newtonian (over 3e5 2)
            |> Simulation.run ignore
            |> ok
        let near, apart = run 0.5, run 0.45
        Expect.equal (codesOf near.Summary, codesOf apart.Summary) ([ WarningCode.NearResonance ], []) "the warnings"
        // The term lengthens the period of their eccentricities by 3.4%.
        within 0.5 0.034 near.Pairs[0].EstimatedError
    }

    test "a second order that is lost stays out when a mass changes later" {
        let years = Duration.FromYears
        let system =
            around sun [ body "b" 9.55e-4 1.0 0.03 (1.0, 0.0, 0.0); body "c" 9.55e-4 3.3 0.03 flat ]
            |> softened 0.19
            |> PlanetarySystem.withChanges [
                Change.Linear("body.c.a", 2.9, years 100.0)
                Change.Linear("body.c.a", 3.3, years 200.0, years 100.0).WithName "back"
                Change.Linear("body.b.mass", 8.6e-4, years 400.0, years 300.0)
            ]
            |> ok
        let last system = vectorsOf (summarize newtonian (over 1e6 2) system).Last
        below 1e-5 (distance (last system) (last (firstOrder system)))
    }

    test "a softening near the size of a massive orbit is warned of, inside a particle or outside it" {
        let warns length a =
            around sun [ body "p" 0.0 a 0.3 flat; body "b" 1e-4 100.0 0.1 flat ]
            |> softened length
            |> summarize newtonian (over 1e3 2)
            |> codesOf
            |> List.contains WarningCode.OutsideExpansion
        Expect.equal [ warns 30.0 80.0; warns 30.0 120.0; warns 3.0 80.0 ] [ true; true; false ] "the warnings"
    }
]

let private invariants = [
    property
        12
        "energy is invariant, and rates are equivariant, under rotation"
        (Gen.zip trios rotation)
        (fun (system, by) ->
            let before, after = evaluate newtonian system, evaluate newtonian (turned by system)
            within 1e-6 before.Energy after.Energy
            below (1e-6 * size (ratesOf before)) (distance (turn by (ratesOf before)) (ratesOf after)))

    property 8 "the constraints hold to rounding, and energy and angular momentum to the accuracy" trios (fun system ->
        for accuracy in [ 1e-4; 1e-8 ] do
            let model = { newtonian with Accuracy = accuracy }
            let samples = evolve model (runFor system 5) system
            Expect.isGreaterThan (distance (vectorsOf samples[0]) (vectorsOf (Array.last samples))) 0.01 "it moves"
            for sample in samples do
                below 1e-14 sample.ConstraintError
                below accuracy sample.EnergyError.Value
                below accuracy sample.AngularMomentumError.Value

            let before, after =
                evaluate model system, evaluate model (PlanetarySystem.at (Array.last samples) system |> ok)
            within accuracy before.Energy after.Energy
            nearVector (accuracy * before.AngularMomentum.Norm) before.AngularMomentum after.AngularMomentum)

    property
        4
        "a rotated run equals the rotated result, and a backward one returns"
        (Gen.zip trios rotation)
        (fun (system, by) ->
            let run = runFor system 2
            let there = evolve newtonian run system
            let back = summarize newtonian (over -run.Duration.Years 2) (PlanetarySystem.at there[1] system |> ok)
            below
                1e-5
                (distance (turn by (vectorsOf there[1])) (vectorsOf (summarize newtonian run (turned by system)).Last))
            below 1e-5 (distance (vectorsOf there[0]) (vectorsOf back.Last)))

    test "a self-gravitating disc of 16 rings keeps them, while its rings cross" {
        let ring k =
            body $"ring-{k}" 1e-5 (1.0 + 0.02 * float k) 0.2 (3.0, 137.5 * float k, 10.0 * float k)
        let system = around sun (List.init 16 ring) |> softened 0.1
        let summary = summarize newtonian (runFor system 3) system
        Expect.equal (summary.Outcome, summary.Warnings.Length) (Outcome.Completed, 0) "no stop and no doubt"
        below 1e-14 summary.ConstraintError
        below 1e-6 summary.EnergyError.Value
        below 1e-6 summary.AngularMomentumError.Value
    }
]

let private refusals = [
    test "what has no softening refuses it" {
        let system, run = softened 20.0 ninth, over 1e6 2
        for method in [ Method.NBody; Method.Auto; Method.Souriau ] do
            Evolution.validate newtonian { run with Method = method } system
            |> refused "model.softening" "only the method"
        Evolution.validate (compact 4) run system |> refused "model.softening" "no pair would be softened"
        Evolution.validate newtonian run (softened 1e-5 ninth) |> refused "model.softening" "a millionth"
        PlanetarySystem.withSoftening (Length.FromAu -1.0) ninth |> refused "model.softening" "-1"
    }
]

[<Tests>]
let tests = testList "softened rings" (answers @ invariants @ refusals)
