/// Discs, the Galaxy and passing stars, and the harmonic J4, against quadrature and closed forms.
module Secular.Core.Tests.SurroundingTests

open System
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Integration
open Secular
open Secular.Core
open Secular.Core.Tests.Generators

let private au, suns, years = Length.FromAu, Mass.FromSuns, Duration.FromYears
let private pole = Vector3D(0.0, 0.0, 1.0)
let private pull (d: Vector3D) = d / (d.Dot d * d.Norm)

let private disc mass (inner, outer) thickness =
    Disc("gas", suns mass, au inner, au outer, isFixed = true, aspectRatio = thickness)

let private withDiscs discs system = PlanetarySystem.withDiscs discs system |> ok

/// Expects the rates of a system's first orbit to be those under an acceleration, which is given over G.
let private isPulledUnder
    model
    (tolerance: float)
    (count: int)
    (force: Vector3D -> Vector3D)
    (system: PlanetarySystem)
    =
    let own = system.Bodies[0]
    let truth = Truth.pulled (1.0 + own.Mass.Suns) own.Orbit count force
    below tolerance (distance truth (List.take 2 (ratesOf (evaluate model system))) / size truth)

let private isPulledBy = isPulledUnder newtonian

let private shapes (most: float) = Gen.zip (between 0.05 most) (orientation isotropic)

/// Points that stand for a disc in the reference plane, each with its radius and its mass.
let private pointsOf (own: Disc) (rings: int) (around: int) =
    let rule = GaussLegendreRule(log own.Inner.Au, log own.Outer.Au, rings)
    let shares = Array.map2 (fun x w -> w * exp ((2.0 - own.Slope) * x)) rule.Abscissas rule.Weights
    [|
        for x, share in Array.zip rule.Abscissas shares do
            for k in 1..around do
                let angle = Math.Tau * float k / float around
                exp x * Vector3D(cos angle, sin angle, 0.0), own.Mass.Suns * share / (Array.sum shares * float around)
    |]

let private attraction (thickness: float) (points: (Vector3D * float)[]) (r: Vector3D) =
    let add (sum: Vector3D) (place: Vector3D, mass: float) =
        let d = place - r
        let square = d.Dot d + thickness * thickness * place.Dot place
        sum + mass / (square * sqrt square) * d
    Array.fold add Vector3D.Zero points

let private discs = [
    test "check 24: a disc turns the apse of an orbit inside it, and less as it disperses" {
        let system = around sun [ body "p" 0.0 2.0 0.001 flat ] |> withDiscs [ disc 0.01 (10.0, 50.0) 0.0 ]
        let turn own =
            (summarize newtonian (over 3e4 2) own).Last["p"].LongitudeOfPericenter.Degrees
        within 1e-5 3.43289 (turn system * 3600.0 / 3e4)
        let fading = PlanetarySystem.withChanges [ Change.Exponential("disc.gas.mass", 0.0, years 1e4) ] system
        within 1e-5 9.06105 (turn (ok fading))
    }

    // Near or through a disc the fit has too few harmonics for the accuracy, and a run warns if it misses by 1%.
    for place, a, most, thickness, rings, turns, count, error in
        [
            "inside", 2.0, 0.9, 0.0, 16, 64, 48, 1e-4
            "just inside", 4.0, 0.9, 0.0, 16, 64, 48, 1e-2
            "outside", 200.0, 0.6, 0.0, 16, 64, 96, 1e-4
            "through", 22.0, 0.7, 0.15, 48, 96, 128, 1e-3
        ] do
        let own = disc 0.01 (10.0, 50.0) thickness
        let points = lazy (pointsOf own rings turns)
        property 6 $"the pull on an orbit {place} a disc is that of its points" (shapes most) (fun (e, angles) ->
            around sun [ body "p" 0.0 a e angles ]
            |> withDiscs [ own ]
            |> isPulledBy error count (attraction thickness points.Value))

    for a in [ 1.0; 200.0 ] do
        test $"the highest levels of the fit hold for a cold orbit at {a} au, far from a disc" {
            let own = disc 0.01 (10.0, 50.0) 0.0
            around sun [ body "p" 0.0 a 0.01 (1.0, 20.0, 50.0) ]
            |> withDiscs [ own ]
            |> isPulledUnder { newtonian with Accuracy = 1e-11 } 1e-7 32 (attraction 0.0 (pointsOf own 16 64))
        }

    for thickness in [ 0.05; 0.01 ] do
        test $"an apse that migrates into a disc of thickness {thickness} turns by the integral of the steady rates" {
            let at a =
                around sun [ body "p" 0.0 a 0.001 flat ] |> withDiscs [ disc 1e-3 (10.0, 50.0) thickness ]
            let rate a = (evaluate newtonian (at a)).Orbits[0].RateE.Y / 0.001
            let knots = [ 8.0; 9.0; 9.6; 9.9; 10.0; 10.1; 10.4; 11.0; 12.0 ]
            let parts = [
                for low, high in List.pairwise knots -> 1e3 * GaussLegendreRule.Integrate(rate, low, high, 8)
            ]
            let moving = at 8.0 |> PlanetarySystem.withChanges [ Change.Linear("body.p.a", 12.0, years 4e3) ] |> ok
            let last = (summarize newtonian (over 4e3 2) moving).Last["p"].E
            near (1e-4 * List.sumBy abs parts) (List.sum parts) (atan2 last.Y last.X)
        }

    test "a free disc, a planet and the star's bulge keep their angular momentum and energy" {
        let figure = {
            TideTests.figure 2.0 3.0 0.2 0.2 0.0 with
                TimeLag = Nullable()
                SpinInclination = Nullable(degrees 30.0)
        }
        let summary =
            around { sun with Figure = figure } [ body "b" 1e-3 3.0 0.3 (25.0, 40.0, 10.0) ]
            |> withDiscs [
                Disc("hot", suns 1e-3, au 0.1, au 0.5, inclination = degrees 10.0)
                Disc("cold", suns 2e-3, au 10.0, au 30.0)
            ]
            |> summarize newtonian (over 1e5 11)
        below 1e-13 summary.AngularMomentumError.Value
        below 1e-9 summary.EnergyError.Value
        Expect.isGreaterThan summary.Last.Spins[2].Axis.Inclination.Degrees 1.0 "the outer disc has tilted"
    }

    test "the star's axis precesses about a disc at the rate of its rings' torque" {
        let figure = {
            TideTests.figure 2.0 3.0 0.2 0.2 0.0 with
                TimeLag = Nullable()
                SpinInclination = Nullable(degrees 30.0)
        }
        let system =
            around { sun with Figure = figure } [ body "p" 0.0 90.0 0.0 flat ]
            |> withDiscs [ disc 0.01 (0.1, 10.0) 0.0 ]
        let star, overCube = system.Hierarchy.Spins[0], 0.01 / 9.9 * (100.0 - 0.01) / 2.0
        let rate = 1.5 * Constants.G * star.J2 * pown figure.Radius.Au 2 * overCube / star.Momentum
        nearVector
            (1e-12 * rate)
            (-rate * star.Axis.Z * pole.Cross star.Axis)
            (evaluate newtonian system).Spins[0].RateS
    }

    test "a disc precesses about another at the rate of their points' torque" {
        let tilt = degrees 40.0
        let inner, outer =
            Disc("hot", suns 1e-3, au 1.0, au 4.0, 1.5, tilt, aspectRatio = 0.0), disc 0.01 (8.0, 30.0) 0.0
        let system = around sun [ body "p" 0.0 500.0 0.0 flat ] |> withDiscs [ inner; outer ]
        let field = attraction 0.0 (pointsOf outer 12 48)
        let own = [| for r, mass in pointsOf inner 10 32 -> r.Rotate(Vector3D(1.0, 0.0, 0.0), tilt), mass |]
        let torque = own |> Array.fold (fun sum (r, mass) -> sum + Constants.G * mass * r.Cross(field r)) Vector3D.Zero
        let momentum = own |> Array.sumBy (fun (r, mass) -> mass * sqrt (Constants.G * r.Norm))
        nearVector (1e-8 * torque.Norm / momentum) (torque / momentum) (evaluate newtonian system).Spins[0].RateS
    }

    test "no orbit may start in a disc without thickness, and one that enters it has crossed" {
        let thin = withDiscs [ disc 0.01 (10.0, 50.0) 0.0 ]
        around sun [ body "p" 0.0 8.0 0.3 flat ]
        |> thin
        |> Evolution.summarize newtonian (over 1.0 2)
        |> refused "disc.gas.aspect_ratio" "\"p\""
        let summary = around sun [ body "b" 1e-6 6.0 0.1 (80.0, 0.0, 0.0) ] |> thin |> summarize newtonian (over 1e7 2)
        Expect.equal summary.Outcome Outcome.Crossing "the outcome"
        near 0.25 9.75 summary.Last["b"].Apocenter.Au // The last step before the edge.
    }
]

let private galactic = [
    test "check 25: the Galactic tide takes e to √(1 − 5/4 cos² i)" {
        let system =
            around sun [ body "p" 0.0 1e4 0.001 (70.0, 0.0, 0.0) ]
            |> PlanetarySystem.withGalaxy (Some(Galaxy()))
        near 1e-5 0.92400 (summarize newtonian (over 1e11 2) (ok system)).Bodies[0].EMax
    }

    test "N-body has the same tide, also beside a bulge" {
        let star = { sun with Figure = { Figure.Point with Radius = au 0.005; J2 = Nullable 1e-6 } }
        let system =
            around star [ body "b" 1e-3 5e3 0.3 (60.0, 0.0, 40.0) ]
            |> PlanetarySystem.withGalaxy (Some(Galaxy()))
            |> ok
        let last method =
            vectorsOf (summarize newtonian { over 5e8 2 with Method = method } system).Last
        Expect.isGreaterThan ((last Method.Vector).Head.Norm - 0.3) 0.03 "the growth of e"
        below 1e-3 (distance (last Method.Vector) (last Method.NBody))
    }

    property 50 "the Galactic tide is that of a slab" (shapes 0.99) (fun (e, angles) ->
        let normal, density = Vector3D.Normal(degrees 60.0, degrees 20.0), 0.2 / pown (648_000.0 / Math.PI) 3
        around sun [ body "b" 0.5 1e4 e angles ]
        |> PlanetarySystem.withGalaxy (Some(Galaxy(0.2, degrees 60.0, degrees 20.0)))
        |> ok
        |> isPulledBy 1e-12 16 (fun r -> -4.0 * Math.PI * density * r.Dot normal * normal))
]

let private passing time q speed =
    Flyby($"f{time}", years time, suns 0.8, au q, speed, degrees 50.0, degrees 30.0, degrees 70.0)

let private visited flybys =
    around sun [ body "b" (Mass.FromJupiters 1.0).Suns 5.0 0.4 flat ]
    |> PlanetarySystem.withFlybys flybys
    |> ok

let private changeOf (run: RunSettings) (system: PlanetarySystem) =
    let own, last = system.Bodies[0].Orbit, (summarize newtonian run system).Last["b"]
    [ last.E - own.EccentricityVector; last.J - own.AngularMomentumVector ]

let private flybys = [
    for method, tolerance in [ Method.Vector, 0.01; Method.NBody, 0.002 ] do
        test $"check 26: a flyby changes e and j as in REBOUND, by the method {method}" {
            let truth = [ Vector3D(-0.0026709, 0.0017170, -0.0008961); Vector3D(0.0020596, 0.0022959, 0.0011538) ]
            let found = visited [ passing 2e4 150.0 1.0 ] |> changeOf { over 4e4 2 with Method = method }
            below tolerance (distance truth found / size truth)
        }

    property 50 "a passing star's pull is its tide on both bodies" (shapes 0.99) (fun (e, angles) ->
        let flyby = passing 0.0 500.0 1.0
        let place = 500.0 * Hyperbola.Apse flyby.Data
        around sun [ body "b" 0.25 5.0 e angles ]
        |> PlanetarySystem.withFlybys [ flyby ]
        |> ok
        // The first multipole left out is of order (2a/q)³.
        |> isPulledBy 3e-5 32 (fun r -> 0.8 * (pull (place - 0.8 * r) - pull (place + 0.2 * r))))

    test "no step skips a flyby, however long the run, forward or back" {
        let short = visited [ passing 5e6 150.0 1.0 ] |> changeOf (over 1e7 2)
        below 1e-7 (distance short (visited [ passing 7e9 150.0 1.0 ] |> changeOf (over 1e10 2)) / size short)
        let back = visited [ passing -7e9 150.0 1.0 ] |> changeOf (over -1e10 2)
        below 0.02 (distance short (List.map (~-) back) / size short)
    }

    test "a flyby that is too close or too fast is warned of, and one that averages well is not" {
        let warns q speed =
            summarize newtonian (over 4e4 2) (visited [ passing 2e4 q speed ])
            |> codesOf
            |> List.contains WarningCode.CloseFlyby
        Expect.equal (warns 25.0 1.0, warns 100.0 40.0, warns 150.0 1.0) (true, true, false) "the warnings"
    }

    test "a flyby that comes near a disc is warned of" {
        let warns outer =
            visited [ passing 2e4 150.0 1.0 ]
            |> withDiscs [ Disc("gas", suns 1e-3, au 20.0, au outer) ]
            |> summarize newtonian (over 4e4 2)
            |> codesOf
            |> List.contains WarningCode.CloseFlyby
        Expect.equal (warns 300.0, warns 30.0) (true, false) "the warnings"
    }

    test "an automatic run is secular between two close flybys and after them" {
        let result =
            visited [ passing 1e6 20.0 1.0; passing 3e6 20.0 1.0 ]
            |> Simulation.create newtonian { over 5e6 2 with Method = Method.Auto }
            |> Simulation.run ignore
            |> ok
        let expected = [ Method.Vector; Method.NBody; Method.Vector; Method.NBody; Method.Vector ]
        Expect.equal [ for stage in result.Stages -> stage.Method ] expected "the stages"
    }
]

let private figures = [
    property 50 "J4's pull is the gradient of its harmonic" (shapes 0.8) (fun (e, angles) ->
        let figure = { Figure.Point with Radius = au 0.005; J2 = Nullable 0.0; SpinInclination = Nullable Angle.Zero }
        let force (r: Vector3D) =
            let c = r.Z / r.Norm
            let p4, slope = (35.0 * pown c 4 - 30.0 * c * c + 3.0) / 8.0, (35.0 * pown c 3 - 15.0 * c) / 2.0
            1.1 * -1e-3 * pown 0.005 4 / pown r.Norm 6 * ((5.0 * p4 + c * slope) / r.Norm * r - slope * pole)
        around { sun with Figure = figure } [ body "b" 0.1 0.1 e angles ]
        |> PlanetarySystem.withJ4 "star" -1e-3
        |> ok
        |> isPulledBy 1e-9 128 force)

    // Breton et al. (2008, Science 321, 104) give 5.0734 degrees a year.
    test "the spin of PSR J0737-3039 B precesses at general relativity's rate" {
        let figure = {
            Figure.Point with
                Radius = Length.FromKilometers 12.0
                RotationPeriod = Nullable(Duration.FromSeconds 2.77)
                Inertia = Nullable 0.35
                J2 = Nullable 0.0
                SpinInclination = Nullable(degrees 90.0)
        }
        let a = Math.Cbrt(Constants.G * 2.58708 * pown (Duration.FromDays(0.10225156).Years / Math.Tau) 2)
        let found =
            around (Star.create (suns 1.3381)) [ { body "B" 1.2489 a 0.0877775 flat with Figure = figure } ]
            |> PlanetarySystem.withGeodetic true
            |> evaluate Model.Default
        within 2e-4 5.0734 (Angle.FromRadians found.Spins[0].RateS.Norm).Degrees
        Expect.isGreaterThan found.Spins[0].RateS.X 0.0 "the sense of the orbit"
    }
]

[<Tests>]
let tests = testList "surroundings" (discs @ galactic @ flybys @ figures)
