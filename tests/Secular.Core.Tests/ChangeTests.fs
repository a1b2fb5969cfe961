/// Quantities that change with time, and tides with a constant Q.
module Secular.Core.Tests.ChangeTests

open System
open Expecto
open Secular
open Secular.Core

let private years = Duration.FromYears
let private changing changes system = PlanetarySystem.withChanges changes system |> ok
let private linear key target until = Change.Linear(key, target, years until)
let private lastOf model duration system = (summarize model (over duration 2) system).Last
let private heavy = Star.create (Mass.FromSuns 2.0)

/// The angle through which a particle's apse turns, inside a circular companion far away.
let private apseAfter (duration: float) changes =
    let last =
        around heavy [ body "p" 0.0 1.0 0.2 flat; body "c" 1e-9 10.0 0.0 flat ]
        |> changing changes
        |> lastOf { multipoles 2 with Masses = MassConvention.Astrocentric } duration
    last["p"].LongitudeOfPericenter.Radians / (0.75e-12 * sqrt (0.96 * Constants.G / 2.0))

let private oblate =
    let figure = {
        Figure.Point with
            Radius = Length.FromAu 0.005
            J2 = Nullable 1e-4
            SpinInclination = Nullable Angle.Zero
    }
    around { sun with Figure = figure } [ body "p" 0.0 0.05 0.1 (30.0, 0.0, 0.0) ]

let private triple = around heavy [ body "b" 1e-3 3.0 0.1 (60.0, 0.0, 20.0); body "c" 0.5 80.0 0.4 flat ]

let private laws = [
    test "check 22: slow loss of mass widens an orbit, and keeps its shape" {
        let last =
            around heavy [ body "p" 0.0 3.0 0.3 flat ]
            |> changing [ linear "star.mass" 0.6 1e6 ]
            |> lastOf newtonian 2e6
        within 1e-9 10.0 last["p"].A.Au
        near 1e-12 0.3 last["p"].Eccentricity
    }

    test "check 23: the node follows a star's growing radius" {
        let last = oblate |> changing [ linear "star.radius" 0.01 2000.0 ] |> lastOf newtonian 2000.0
        let rate = -1.5 * sqrt (Constants.G / pown 0.05 3) * 1e-4 * pown (0.1 / 0.99) 2 * (degrees 30.0).Cos
        near 1e-9 (Math.Tau + rate * 2000.0 * 7.0 / 3.0) last["p"].Node.Radians
        near 1e-3 (360.0 - 199.158) last["p"].Node.Degrees
    }

    test "a pair's rate follows a mass and a semimajor axis, by each law" {
        within 1e-8 1.5e10 (apseAfter 1e10 [ linear "body.c.mass" 2e-9 1e10 ])
        within 1e-6 (1e10 * 0.4 * (2.0 ** 2.5 - 1.0)) (apseAfter 1e10 [ linear "body.p.a" 2.0 1e10 ])
        let fall = Change.Exponential("body.c.mass", 1e-15, years 2e9, years 1e9)
        within 1e-5 (1e9 + 2e9 * (1.0 - exp -4.5)) (apseAfter 1e10 [ fall ])
        let table =
            Change.Table("body.c.mass", List.map years [ -1e10; 0.0; 3e9; 2e10 ], [ 0.5e-9; 1e-9; 1.15e-9; 2e-9 ])
        within 1e-8 1.25e10 (apseAfter 1e10 [ table ])
        within 1e-8 -0.75e10 (apseAfter -1e10 [ table ] - Math.Tau / (0.75e-12 * sqrt (0.48 * Constants.G)))
    }

    test "a law that changes nothing gives the constant system's result, bit for bit" {
        let constant = lastOf Model.Default 1e6 triple
        let idle = triple |> changing [ linear "star.mass" 2.0 1e5 ] |> lastOf Model.Default 1e6
        Expect.equal (distance (vectorsOf constant) (vectorsOf idle)) 0.0 "the distance"
    }

    test "a law that changes almost nothing gives almost that result" {
        let constant = lastOf Model.Default 1e6 triple
        let slight = triple |> changing [ linear "star.mass" (2.0 - 1e-10) 5e5 ] |> lastOf Model.Default 1e6
        below 1e-7 (distance (vectorsOf constant) (vectorsOf slight))
    }

    test "a run that starts from another's end goes on as an unbroken one" {
        let system, model = triple |> changing [ linear "star.mass" 0.8 1e6 ] |> firstOrder, multipoles 3
        let second = PlanetarySystem.at (lastOf model 4e5 system) system |> ok |> lastOf model 8e5
        let whole = lastOf model 1.2e6 system
        below 1e-6 (distance (vectorsOf whole) (vectorsOf second))
        within 1e-8 whole["c"].A.Au second["c"].A.Au
    }

    for name, change in [ "a mass", linear "star.mass" 0.5 2e6; "a semimajor axis", linear "body.c.a" 1.85 2e6 ] do
        test $"polynomials follow rings while {name} changes" {
            let system =
                around sun [ body "b" 1e-3 1.0 0.1 (4.0, 0.0, 20.0); body "c" 2e-5 1.8 0.12 flat ]
                |> changing [ change ]
                |> firstOrder
            let exact, fitted = lastOf (rings 1e-8) 2e6 system, lastOf newtonian 2e6 system
            let fast = (evaluate newtonian system).Orbits[1].RateJ.Norm / (degrees 4.0).Sin
            below (1e-4 * fast * 2e6 * 0.12) (distance (vectorsOf exact) (vectorsOf fitted))
        }

    test "a spin follows its law, and its bulge follows the spin" {
        let figure = { oblate.Star.Figure with RotationPeriod = Nullable(years 0.01); Inertia = Nullable 0.1 }
        let system = around { sun with Figure = figure } (List.ofSeq oblate.Bodies)
        let last = system |> changing [ linear "star.rotation_period" 0.04 1000.0 ] |> lastOf newtonian 1000.0
        within 1e-9 0.04 last.Spins[0].RotationPeriod.Value.Years
        near 1e-8 (lastOf newtonian 250.0 system).["p"].Node.Radians last["p"].Node.Radians
    }

    test "a law for a takes the place of mass loss only while it acts, and then warns" {
        let loss = Change.Linear("star.mass", 0.6, years 6e7, years 5e7)
        let ends (law: Change) =
            let system = around heavy [ body "p" 0.0 5.0 0.3 flat ] |> changing [ law; loss ]
            let summary = summarize newtonian (over 1e8 2) system
            for time in [ 1e7; 5.5e7; 7.5e7 ] do
                let rest = PlanetarySystem.at (lastOf newtonian time system) system |> ok
                within 1e-8 summary.Last["p"].A.Au (lastOf newtonian (1e8 - time) rest).["p"].A.Au
            summary.Last["p"].A.Au, List.contains WarningCode.LeftOut (codesOf summary)

        for law, a, warns in
            [
                linear "body.p.a" 3.0 1e6, 10.0, false
                Change.Linear("body.p.a", 3.0, years 2e9, years 1e9), 50.0 / 3.0, false
                Change.Linear("body.p.a", 3.0, years 8e7, years 7e7), 3.0, false
                linear "body.p.a" 5.0 1e6, 50.0 / 3.0, false
                linear "body.p.a" 5.0 7e7, 5.0, true
                linear "body.p.a" 3.0 5.5e7, 6.5, true
                Change.Exponential("body.p.a", 3.0, years 1e6), 3.0, true
            ] do
            let found, isWarned = ends law
            within 1e-8 a found
            Expect.equal isWarned warns "the warning"
    }

    test "a mass that changes and returns under a law for a is warned of" {
        let dip = Change.Table("star.mass", List.map years [ 0.0; 1e6; 2e6 ], [ 2.0; 1.0; 2.0 ])
        let system = around heavy [ body "p" 0.0 3.0 0.3 flat ] |> changing [ dip; linear "body.p.a" 3.0 2e6 ]
        Expect.contains (codesOf (summarize newtonian (over 2e6 2) system)) WarningCode.LeftOut "the warning"
    }

    test "a J2 with a law of its own ignores the spin, even if the law is constant or has ended" {
        let figure = { oblate.Star.Figure with RotationPeriod = Nullable(years 0.01); Inertia = Nullable 0.1 }
        let steady = around { sun with Figure = figure } (List.ofSeq oblate.Bodies)
        let node duration system = (lastOf newtonian duration system).["p"].Node.Radians
        let system = steady |> changing [ linear "star.rotation_period" 0.04 1000.0; linear "star.j2" 1e-4 100.0 ]
        near 1e-8 (node 1000.0 steady) (node 1000.0 system)
        near 1e-8 (node 1000.0 steady) (PlanetarySystem.at (lastOf newtonian 400.0 system) system |> ok |> node 600.0)
    }

    test "a run back in time warns that a law does not act" {
        let warns duration =
            summarize newtonian (over duration 2) (oblate |> changing [ linear "star.j2" 2e-4 100.0 ])
            |> codesOf
            |> List.contains WarningCode.LeftOut
        Expect.equal (warns -100.0, warns 100.0) (true, false) "the warnings"
    }

    test "a growing star engulfs a planet when its surface meets the pericentre" {
        let summary =
            around { sun with Figure = { Figure.Point with Radius = Length.FromAu 0.01 } } [
                body "b" 1e-6 1.0 0.3 flat
            ]
            |> changing [ linear "star.radius" 1.01 1e9 ]
            |> summarize newtonian (over 5e9 2)
        Expect.equal summary.Outcome Outcome.Collision "the outcome"
        within 1e-6 6.9e8 summary.Last.Time.Years
    }

    test "loss of mass that is too fast to be adiabatic is warned of" {
        let warns until =
            let system = around heavy [ body "p" 0.0 30.0 0.3 flat ] |> changing [ linear "star.mass" 0.6 until ]
            (summarize newtonian (over until 2) system).Warnings
            |> Seq.exists (fun own -> own.Code = WarningCode.FastChange)
        Expect.equal (warns 1e4, warns 1e6) (true, false) "the warnings"
    }

    test "a method that cannot have a change refuses it, and a table must cover the run" {
        let system = triple |> changing [ linear "star.mass" 1.0 1e5 ]
        for method in [ Method.NBody; Method.Souriau ] do
            Evolution.summarize newtonian { over 1e3 2 with Method = method } system
            |> refused "change.star.mass.key" "only the method \"vector\" has changes"
        triple
        |> changing [ Change.Table("star.mass", [ years 0.0; years 1e3 ], [ 2.0; 1.0 ]) ]
        |> Evolution.summarize newtonian (over 2e3 2)
        |> refused "change.star.mass.table" "the run goes to 2000"
    }
]

let private withoutLag (figure: Figure) = { figure with TimeLag = Nullable() }

// The rates are those of Goldreich & Soter (1966), with k2.
let private quality = [
    let n, x = sqrt (Constants.G * 1.001 / pown 0.05 3), Length.FromSolarRadii(1.0).Au / 0.05

    test "with a constant Q, a synchronous planet's e falls at (21/2) k2/Q (M/m) (R/a)⁵ n" {
        let planet = TideTests.jupiter 0.05 1e-4 (Math.Tau * 365.25 / n) 0.0
        let found =
            around sun [ { planet with Figure = withoutLag planet.Figure } ]
            |> PlanetarySystem.withQualityFactor "b" 1e5
            |> ok
            |> evaluate newtonian
        within 1e-5 (-10.5 * 0.5 / 1e5 * 1e3 * pown (0.1 * x) 5 * n * 1e-4) found.Orbits[0].RateE.X
    }

    test "with a constant Q, a slow star draws a planet in at 3 k2/Q (m/M) (R/a)⁵ n a, and a fast one pushes it out" {
        for days, sign in [ 400.0, -1.0; 0.9, 1.0 ] do
            let found =
                around { sun with Figure = withoutLag (TideTests.figure 1.0 days 0.07 0.03 0.0) } [
                    body "b" 1e-3 0.05 0.0 flat
                ]
                |> PlanetarySystem.withQualityFactor "star" 1e6
                |> ok
                |> evaluate newtonian
            within 1e-3 (sign * 3.0 * 0.03 / 1e6 * 1e-3 * pown x 5 * n * 0.05) found.Orbits[0].RateA
    }
]

/// A spin that tides have locked when the change begins must end as one that is followed in full.
let private lockedSpins = [
    let figure = {
        Figure.Point with
            Radius = Length.FromAu 6.2e-4
            K2 = Nullable 0.4
            Inertia = Nullable 0.25
            RotationPeriod = Nullable(Duration.FromDays 2.0)
            TimeLag = Nullable(Duration.FromSeconds 1.0)
    }

    for key, target, span in [ "a", 0.3, 1e2; "a", 0.3, 1e4; "a", 0.3, 2e5; "time_lag", 0.0, 5e4; "k2", 0.0, 5e4 ] do
        test $"a locked spin is freed in time when {key} goes to {target} in {span} yr" {
            let system =
                around sun [ { body "b" 1e-3 0.04 0.2 flat with Figure = figure } ]
                |> changing [ Change.Linear($"body.b.{key}", target, years (1e5 + span), years 1e5) ]
            let auto = summarize newtonian (over 3e5 2) system
            let full = lastOf { newtonian with Spins = SpinTreatment.Full } 3e5 system
            Expect.equal auto.Outcome Outcome.Completed "the outcome"
            within 3e-3 full.Spins[0].RotationPeriod.Value.Years auto.Last.Spins[0].RotationPeriod.Value.Years
            within 1e-4 full["b"].A.Au auto.Last["b"].A.Au
        }
]

[<Tests>]
let tests = testList "changes" (laws @ quality @ lockedSpins)
