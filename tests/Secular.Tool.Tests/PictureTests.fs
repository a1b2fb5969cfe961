module Secular.Tool.Tests.PictureTests

open System
open System.IO
open System.Text
open Expecto
open SkiaSharp
open Secular
open Secular.Files
open Secular.Plots
open Secular.Tool.Tests.Harness
open Secular.Tool.Tests.Sweeps.Members

let private disc =
    """
star = { mass = "1 Msun" }
body = [
    { name = "b", mass = "1 Mjup", a = 5, e = 0.1, inclination = 3, node = 40 },
    { name = "disc", count = 12, mass = 0, a = { uniform = [30, 60] }, e = 0.01 },
]
run = { duration = "2 Myr", samples = 5 }
"""

/// Runs `disc`, and gives a function that makes the command line of a picture of it.
let private saved (scratch: Scratch) (options: string list) =
    succeed ([ "run"; scratch.Write("disc.toml", disc); "--out"; scratch.Path "run.csv" ] @ options)
    |> ignore
    fun (args: string list) -> [ "plot"; scratch.Path "run.csv"; "--out"; scratch.Path "a.svg" ] @ args

/// Of these ten particles, the four inner ones cross the planet's orbit from the start.
let private thinned =
    """
star = { mass = "1 Msun" }
body = [
    { name = "b", mass = "1 Mjup", a = 5, e = 0.1 },
    { name = "p", count = 10, mass = 0, a = { values = [5.1, 5.2, 5.3, 5.4, 31, 32, 33, 34, 35, 36] } },
    { name = "c", mass = "1 Mjup", a = 200, relative_to = "b", inclination = { uniform = [0, 20] } },
]
run = { duration = 100, samples = 2 }
"""

let private words (scratch: Scratch) (args: string list) =
    succeed args |> ignore
    ChartTests.texts (File.ReadAllText(scratch.Path "a.svg"))

let private orbit e inclination node =
    let own = {
        Core.Elements.circular (Length.FromAu 2.0) with
            E = e
            Inclination = Angle.FromDegrees inclination
            Node = Angle.FromDegrees node
            ArgumentOfPericenter = Angle.FromDegrees 25.0
    }
    own, OrbitState("b", own.A, own.EccentricityVector, own.AngularMomentumVector)

let private kozai =
    lazy
        (let file = SystemFile.Load(example "kozai-portrait") in file.System.Portrait("particle", file.Run, file.Model))

[<Tests>]
let tests =
    testList "pictures" [
        for layout in [ "wide"; "long" ] do
            test $"a {layout} table gives snapshots, bands and columns, with names and units" {
                use scratch = new Scratch()
                let plot = saved scratch [ "--layout"; layout; "--columns"; "amd" ]
                let shows args expected = Expect.containsAll (words scratch (plot args)) expected "its text"
                shows [ "--at"; "1.1 Myr" ] [ "run.csv, t = 1 Myr"; "disc (12 bodies)"; "b"; "Semimajor axis (au)" ]
                shows [] [ "disc (12 bodies): median and middle 90%"; "b" ]
                shows [ "--y"; "amd" ] [ "Time (Myr)"; "Angular momentum deficit (M☉ au²/yr)" ]
                shows [ "--at"; "end"; "--x"; "disc.a"; "--y"; "disc.node-b.node" ] [
                    "Semimajor axis of disc (au)"
                    "Longitude of the node, disc − b (°)"
                ]
            }

        test "what is left of a population is still one, and its name chooses it" {
            use scratch = new Scratch()
            let file = scratch.Write("thinned.toml", thinned)
            let plot source args = [ "plot"; scratch.Path source; "--out"; scratch.Path "a.svg" ] @ args
            succeed [ "run"; file; "--out"; scratch.Path "run.csv" ] |> ignore
            Expect.contains (words scratch (plot "run.csv" [ "--at"; "end" ])) "p (6 bodies)" "the legend"
            refuse "had been retired" (plot "run.csv" [ "--at"; "end"; "--body"; "p-2" ])
            refuse "is a population" [ "portrait"; file; "--body"; "p"; "--out"; scratch.Path "a.svg" ]

            succeed [ "sweep"; file; "--members"; "3"; "--out"; scratch.Path "sweep" ] |> ignore
            let shares = words scratch (plot "sweep" [ "--x"; "body.c.inclination"; "--y"; "outcome"; "--body"; "p" ])
            Expect.containsAll shares [ "lost a body"; "Initial inclination of c relative to b (°)" ] "its text"
        }

        test "a request that cannot be drawn is refused with its cause" {
            use scratch = new Scratch()
            let plot = saved scratch []
            for args, cause in
                [
                    [ "--at"; "3 Myr" ], "outside the run"
                    [ "--at"; "soon" ], "--at takes a time"
                    [ "--x"; "b.e" ], "needs --y"
                    [ "--y"; "b.inclnation" ], "b.inclination"
                    [ "--y"; "b.a - b.e" ], "different units"
                    [ "--size"; "800" ], "WxH"
                    [ "--size"; "8x6" ], "for inches"
                    [ "--limits"; "e=1:0" ], "lower one first"
                    [ "--at"; "0"; "--limits"; "t=0:1" ], "no such axis"
                    [ "--at"; "0"; "--log"; "a"; "--limits"; "a=0:9" ], "cannot reach 0"
                ] do
                refuse cause (plot args)
            Expect.equal scratch.Names [ "disc.toml"; "run.csv" ] "no picture"
        }

        test "a snapshot puts a body where Kepler's equation does, and looks along the line of nodes" {
            let elements, state = orbit 0.6 20.0 130.0
            let at = { elements with MeanAnomaly = Angle.FromRadians(1.0 - 0.6 * sin 1.0) }
            let expected = (Core.Kepler.toState (Mass.FromSuns 1.0) at).Position
            Expect.isLessThan (SnapshotDiagram.Position(state, 1.0) - expected).Norm 1e-12 "the place"
            let warp = [| state; snd (orbit 0.0 5.0 310.0) |]
            Expect.equal (SnapshotDiagram.LineOfNodes warp).Degrees 130.0 "the line of sight"
        }

        test "an angle is shown about the value that it keeps, and its line breaks where it wraps" {
            let cut (values: float list) = Ruler.Of("b.node", Array.ofList values).Cut.Value
            Expect.equal
                (cut [ 350.0; 5.0; 20.0 ], cut [ 170.0; 190.0 ], cut [ 0.0 .. 359.0 ])
                (-180.0, 0.0, 0.0)
                "the turn"
            let places = [| for x in [ 340.0; 355.0; 10.0; 25.0 ] -> ScottPlot.Coordinates(x, 0.5) |]
            let gaps wraps = [ for place in Easel.Broken(places, wraps, false) -> Double.IsNaN place.X ]
            Expect.equal (gaps true) [ false; false; true; false; false ] "a gap"
            Expect.equal (gaps false) (List.replicate 4 false) "none in another quantity"
        }

        test "keys become words, and values get a unit that suits them" {
            for key, value, label, shown in
                [
                    "flyby.visitor.pericenter", 200.0, "Pericentre distance of the flyby visitor (au)", 200.0
                    "star.radius", 0.00930093452, "Radius of the star (R☉)", 2.0
                    "b.mass", 0.0019091885, "Mass of b (Jupiter masses)", 2.0
                    "disc.gas.mass", 0.1, "Mass of the disc gas (M☉)", 0.1
                    "b.c.mutual_inclination", 5.0, "Mutual inclination of b and c (°)", 5.0
                    "p.t_retired", 3e6, "Time of retirement of p (Myr)", 3.0
                ] do
                let ruler = Ruler.Of(key, [| value |])
                let axis = ruler.Resolve(AxisChoice())
                Expect.equal (ruler.Words + axis.Note) label key
                Expect.floatClose Accuracy.low (axis.At value) shown key
        }

        test "a picture has the size and the limits that are asked for" {
            let chart = Chart()
            let curve = chart.AddPanel("y").AddCurve "c"
            [ 0.0; 1e6; 9e6 ] |> List.iter (fun t -> curve.Add(Duration.FromYears t, t / 1e7))

            for picture in [ chart :> IPicture; kozai.Value.ToDiagram() ] do
                let sized (size: string) format = picture.Render(format, PictureOptions.Default.WithSize size)
                for size, pixels in [ "333x222", (333, 222); "2x1.5in", (600, 450) ] do
                    let bounds = SKBitmap.DecodeBounds(sized size ChartFormat.Png)
                    Expect.equal (bounds.Width, bounds.Height) pixels size
                let pdf = Encoding.Latin1.GetString(sized "4x3in" ChartFormat.Pdf)
                Expect.stringContains pdf "/MediaBox [0 0 288 216]" "points"

            let zoomed = PictureOptions.Default.WithLimits("t=:40kyr").WithLimits "y=50:70"
            let lines = chart.Render(ChartFormat.Svg, zoomed) |> Encoding.UTF8.GetString |> ChartTests.texts
            Expect.containsAll lines [ "Time (kyr)"; "40"; "50"; "70" ] "the axes"
        }

        test "the separatrix that is drawn is sin²i sin²ω = 2/5, and the run keeps to one contour" {
            let found = kozai.Value
            let points = Contours.At(found, Seq.exactlyOne found.Separatrices) |> Seq.concat |> List.ofSeq
            for struct (angle, e) in points do
                let height2 = (1.0 - 0.2275 / (1.0 - e * e)) * (Angle.FromDegrees angle).Sin ** 2.0
                Expect.isLessThan (abs (height2 - 0.4)) 2e-3 $"at {angle} deg and e = {e}"
            let top = points |> List.map (fun (struct (_, e)) -> e) |> List.max
            Expect.isLessThan (abs (top - sqrt (1.0 - 0.2275 * 5.0 / 3.0))) 5e-4 "its top"
            Expect.isLessThan found.Drift 1e-9 "the path"
        }

        test "the command draws a portrait, and says when the path cannot keep to a contour" {
            use scratch = new Scratch()
            let portrait = [ "portrait"; example "kozai-portrait"; "--out"; scratch.Path "a.svg"; "--body" ]
            let reply =
                succeed (portrait @ [ "particle"; "--set"; "body.companion.e=0.8"; "--set"; "model.multipole_order=3" ])
            Expect.stringContains reply.Error "more than one degree of freedom" "the warning"
            Expect.containsAll
                (ChartTests.texts (File.ReadAllText(scratch.Path "a.svg")))
                [ "separatrix"; "run" ]
                "legend"
            refuse "no orbiting body is named \"x\"" (portrait @ [ "x" ])
        }
    ]
