/// Error bars, the laws that repeat or refer to other keys, and what a sweep says of them.
module Secular.Tool.Tests.UncertaintyTests

open System
open Expecto
open Secular
open Secular.Files
open Secular.Tool.Tests.Harness
open Secular.Tool.Tests.Runs
open Secular.Tool.Tests.Systems

/// The draws of `body.b.e` under a law, each with the uniform number behind it.
let private quantiles (law: string) =
    let draws text =
        let template = SystemTemplate.Parse(particle $"e = {text}")
        [ for k in 0..199 -> template.Draws(k).[0].Value ]
    List.zip (draws "{ uniform = [0, 1] }") (draws law)

let private phi (z: float) = MathNet.Numerics.SpecialFunctions.Erfc(-z / sqrt 2.0) / 2.0
let private split (x: float) = phi ((x - 0.2) / (if x < 0.2 then 0.1 else 0.3))

let private pair (b: string) (c: string) =
    "frame = 'sky'\n" + withBody $"a = 1\n{b}\n[[body]]\nname = 'c'\na = 4\n{c}"

let private bodyOf (name: string) (file: SystemFile) = file.System.Bodies |> Seq.find (fun body -> body.Name = name)

let private laws = [
    for law, distribution in
        [
            "{ normal = [0.2, 0.1, 0.3] }", split
            "{ normal = [0.2, -0.1, 0.3], min = 0, max = 0.9 }",
            (fun x -> (split x - split 0.0) / (split 0.9 - split 0.0))
            "{ normal = [0.2, 0, 0.3], min = 0.3 }", (fun x -> (split x - split 0.3) / (1.0 - split 0.3))
            "{ thermal = true }", (fun e -> e * e)
            "{ thermal = true, min = 0.3, max = 0.5 }", (fun e -> (e * e - 0.09) / 0.16)
            "{ beta = [2, 2] }", (fun e -> e * e * (3.0 - 2.0 * e))
            "{ beta = [0.5, 0.5] }", (fun e -> 2.0 / Math.PI * asin (sqrt e))
            "{ beta = [1, 3], max = 0.5 }", (fun e -> (1.0 - (1.0 - e) ** 3.0) / 0.875)
        ] do
        test $"{law} inverts its distribution function" {
            for u, x in quantiles law do
                below 1e-7 $"at {u}, the error" (distribution x - u)
        }

    for keys, cause in
        [
            "node = { beta = [1, 2] }", "between 0 and 1"
            "e = { beta = [0, 2] }", "both positive"
            "e = { normal = [0.1, 0.1, -0.1] }", "not negative"
            "e = { same_as = 'body.b.e' }", "loop: body.b.e -> body.b.e"
            "node = { same_as = 'body.b.inclination' }\ninclination = { same_as = 'body.b.node' }", "loop"
            "e = { same_as = 'body.b.a' }", "is a length, but body.b.e is a plain number"
            "e = { same_as = 'body.c.e' }", "no quantity \"body.c.e\""
            "relative_to = 'b'", "loop"
            "relative_to = 'star'", "no [[body]] is named \"star\""
        ] do
        test $"refused: {keys}" {
            let error = refusal (fun () -> SystemFile.Parse(particle keys))
            Expect.stringContains error.Cause cause "cause"
            Expect.isGreaterThanOrEqual error.Line.Value 7 "line"
        }

    test "same_as repeats a later key, a grid and an element that is left out" {
        let b =
            "minimum_mass = '1 Mjup'\ninclination = { same_as = 'body.c.inclination' }\ne = { same_as = 'body.c.e' }"
        let template = SystemTemplate.Parse(pair b "mass = 0\ninclination = { grid = [30, 90], steps = 3 }")
        Expect.equal template.DefaultMembers 3 "one grid"
        Expect.equal
            [ for k in 0..2 -> (bodyOf "b" (template.Member k)).Orbit.Inclination.Degrees ]
            [ 30.0; 60.0; 90.0 ]
            "b"
        near 1e-14 2.0 (bodyOf "b" (template.Member 0)).Mass.Jupiters
    }

    test "in a population, same_as repeats each body's own value, or one value for all" {
        let c = "mass = 0\ncount = 4\nnode = { isotropic = true }\nmean_anomaly = { same_as = 'body.c.node' }\n"
        let file =
            SystemFile.Parse(pair "mass = '1 Me'\ne = { uniform = [0, 0.1] }" (c + "e = { same_as = 'body.b.e' }"))
        Expect.all file.System.Bodies (fun own -> own.Orbit.MeanAnomaly = own.Orbit.Node) "own values"
        let distinct (value: Body -> float) = file.System.Bodies |> Seq.distinctBy value |> Seq.length
        Expect.equal (distinct _.Orbit.Node.Degrees, distinct _.Orbit.E) (5, 1) "distinct values"
    }

    test "relative_to gives the mutual inclination, and the mass follows the inclination to the sky" {
        let c = "minimum_mass = '1 Mjup'\nrelative_to = 'b'\ninclination = 25\nnode = { isotropic = true }\ne = 0.2\n"
        let template =
            SystemTemplate.Parse(pair "mass = '1 Me'\ninclination = 70\nnode = 40" (c + "argument_of_pericenter = 90"))
        for k in 0..9 do
            let file = template.Member k
            let normal, own = (bodyOf "b" file).Orbit.AngularMomentumVector, bodyOf "c" file
            let node, degrees = Angle.FromDegrees file.Draws[0].Value, Angle.FromDegrees
            let cosine = (degrees 70.0).Cos * (degrees 25.0).Cos - (degrees 70.0).Sin * (degrees 25.0).Sin * node.Cos
            near 1e-13 25.0 (normal.AngleTo own.Orbit.AngularMomentumVector).Degrees
            near 1e-13 (1.0 / sqrt (1.0 - cosine * cosine)) own.Mass.Jupiters
            near 1e-13 (0.2 * (degrees 25.0).Sin) (normal.Dot own.Orbit.EccentricityVector)
    }

    test "with no tilt, relative_to keeps the plane and the argument on the sky" {
        let text =
            pair "mass = '1 Me'\ninclination = 70\nnode = 40" "mass = 0\nrelative_to = 'b'\nargument_of_pericenter = 33"
        let orbit = (bodyOf "c" (SystemFile.Parse text)).Orbit
        List.iter2
            (near 1e-13)
            [ 70.0; 40.0; 33.0 ]
            (List.map (fun (a: Angle) -> a.Degrees) [ orbit.Inclination; orbit.Node; orbit.ArgumentOfPericenter ])
    }

    test "a sweep has the true masses and the first mutual inclinations" {
        use scratch = new Scratch()
        let text = pair "minimum_mass = '1 Mjup'\ninclination = { values = [30, 90] }" "mass = '1 Me'\ninclination = 80"
        use table = Sweep.Parse(text, [ "run.duration=100" ]).Run(scratch.Path "s")
        Seq.iter2 (near 1e-13) [ (Mass.FromJupiters 2.0).Suns; (Mass.FromJupiters 1.0).Suns ] (table.Numbers "b.mass")
        Seq.iter2 (near 1e-13) [ 50.0; 10.0 ] (table.Numbers "b.c.mutual_inclination")
        Expect.isFalse (table.Columns |> Seq.exists (fun column -> column.Name = "c.mass")) "a mass that is given"
    }
]

let private catalogue =
    "pl_name,hostname,discoverymethod,pl_orbper,pl_orbpererr1,pl_orbpererr2,pl_bmassj,pl_bmassjerr1,pl_bmassjerr2,"
    + "pl_bmassprov,pl_orbeccen,pl_orbeccenerr1,pl_orbeccenerr2,pl_orbincl,pl_orbinclerr1,pl_orbinclerr2,"
    + "pl_orblper,pl_orblpererr1,pl_orblpererr2,pl_tranmid,st_mass,st_masserr1,st_masserr2\n"
    + "S b,S,Radial Velocity,100,0.5,-0.2,2,0.3,-0.1,Mass,0,0.05,0,60,8,-8,40,50,-50,2455000,1,0.1,-0.1\n"
    + "S c,S,Radial Velocity,2000,,,1,0.9,-0.8,Msini,0.3,0.1,,,,,,,,,1,0.1,-0.1\n"

let private imports = [
    test "--uncertainties draws within the error bars, and keeps each member possible and flat" {
        use scratch = new Scratch()
        let reply = secular [ "import"; scratch.Write("c.csv", catalogue); "--uncertainties" ]
        let template = SystemTemplate.Parse reply.Out
        let members = Array.init 2000 template.Member
        let percentiles (value: SystemFile -> float) (expected: float list) (width: float) =
            let sorted = Array.sort (Array.map value members)
            for share, wanted in List.zip [ 0.1587; 0.5; 0.8413 ] expected do
                below (0.12 * width) $"the error at {wanted}" (sorted[int (share * 2000.0)] - wanted)

        percentiles _.System.Star.Mass.Suns [ 0.9; 1.0; 1.1 ] 0.1
        percentiles (fun file -> (bodyOf "b" file).Mass.Jupiters) [ 1.9; 2.0; 2.3 ] 0.3
        percentiles (fun file -> (file.System.GivenPeriod "b").Value.Days) [ 99.8; 100.0; 100.5 ] 0.5
        percentiles (fun file -> (bodyOf "b" file).Orbit.E) [ 0.0100; 0.0337; 0.0705 ] 0.05
        percentiles (fun file -> (bodyOf "c" file).Orbit.E) [ 0.2; 0.3; 0.4 ] 0.1
        percentiles (fun file -> (bodyOf "b" file).Orbit.ArgumentOfPericenter.Degrees) [ 170.0; 220.0; 270.0 ] 50.0

        let longitude (own: Elements) =
            (own.Node + own.ArgumentOfPericenter + own.MeanAnomaly).Wrap().Degrees
        for file in members do
            let b, c = (bodyOf "b" file).Orbit, (bodyOf "c" file).Orbit
            below 10.0 "the mutual inclination" (b.AngularMomentumVector.AngleTo c.AngularMomentumVector).Degrees
            below 1e-6 "the error of the longitude at conjunction" (longitude b - 270.0)
    }

    test "error bars that reach a crossing are warned of" {
        use scratch = new Scratch()
        let warns (bar: float) =
            let rows =
                "pl_name,hostname,pl_orbper,pl_bmassj,pl_orbeccen,pl_orbeccenerr1,pl_orbeccenerr2,st_mass\n"
                + $"X b,X,400,1,0.2,{bar},-{bar},1\nX c,X,1100,1,0.25,{bar},-{bar},1\n"
            (secular [ "import"; scratch.Write("c.csv", rows); "--uncertainties" ]).Error.Contains "start crossed"
        Expect.equal (warns 0.1, warns 0.01) (true, false) "the warnings"
    }

    test "a time of pericentre that errs like the argument leaves the longitude e times that error" {
        use scratch = new Scratch()
        let rows =
            "pl_name,hostname,pl_orbper,pl_bmassj,pl_orbeccen,pl_orblper,pl_orblpererr1,pl_orblpererr2,"
            + "pl_orbtper,pl_orbtpererr1,pl_orbtpererr2,st_mass\nX b,X,100,1,0.25,100,40,-40,2455000,10,-10,1\n"
        let file = (secular [ "import"; scratch.Write("c.csv", rows); "--uncertainties" ]).Out
        Expect.stringContains file "mean_longitude = { normal = [280, 9" "a quarter of 36 degrees"
    }

    test "without error bars, --uncertainties says that it changes nothing" {
        let reply =
            secular [ "import"; inRepository "examples/catalogue.csv"; "--system"; "Example-2"; "--uncertainties" ]
        Expect.stringContains reply.Error "lists no error bars" "warning"
    }
]

[<Tests>]
let tests = testList "uncertainties" (laws @ imports)
