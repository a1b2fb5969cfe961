/// The decisions of `Method.Auto`: whether a system may run secularly, and what N-body would cost.
///
/// None of them reads a clock, so a run makes the same ones on any machine and after any interruption.
module internal Secular.Core.Planner

open System
open System.Threading
open Secular

/// Whether a secular model can be trusted from some time on.
[<NoEquality; NoComparison>]
type Verdict =
    /// It can, in this setup.
    | Trusted of Setup
    /// It can for a while, and then the system turns unstable.
    | Fading of Setup
    /// Averaging is in doubt, but a calibration on this span may mend that.
    | Doubted of reason: string * span: float
    /// The orbits cross, or may not last.
    | Unstable of reason: string

/// Why an automatic run must stay secular; empty if it need not, and for any other method.
let restriction (setup: Setup) : string =
    match
        (if setup.Run.Method = Method.Auto then
             Effects.beyondThePaper setup.Model setup.Hierarchy
         else
             [])
    with
    | [] -> ""
    | (_, effect) :: _ -> $"N-body has no {effect}, so the method \"auto\" stays secular whatever the warnings"

/// The setup of one stage of an automatic run, for a system that has the method's kind of elements or is yet to be
/// converted. A crossing is no stop there.
let setupOf (whole: Setup) (method: Method) (system: PlanetarySystem) : Setup =
    Setup.create whole.Model { whole.Run with Method = method; Stop = whole.Run.Stop &&& ~~~Stops.Crossing } system

let isInstability (warning: Warning) : bool =
    List.contains warning.Code [ WarningCode.Unstable; WarningCode.Crossing; WarningCode.CloseFlyby ]

/// Whether a warning is one that N-body does away with.
let isDoubt (warning: Warning) : bool =
    isInstability warning
    || List.contains warning.Code [
        WarningCode.NearResonance
        WarningCode.WeakHierarchy
        WarningCode.OutsideExpansion
        WarningCode.Calibration
    ]

/// A message as a clause, without the advice that follows its first sentence.
let reasonOf (message: string) : string =
    let first = message.Split(". ")[0]
    first[..0].ToLowerInvariant() + first[1..].TrimEnd '.'

/// The seconds that N-body takes for a year of a system, on a recent processor. The adaptive method, which an unstable
/// one needs, takes about five times as long as the map.
let secondsAYear (isUnstable: bool) (whole: Setup) (hierarchy: Hierarchy) : float =
    let massive = hierarchy.Orbits |> Array.filter (fun orbit -> orbit.Mass > 0.0)
    let step = 1e-9 * (60.0 + float hierarchy.Orbits.Length * (80.0 + 4.0 * float massive.Length))
    (if isUnstable then 5.0 else 1.0) * step / StepRule(hierarchy, whole.Run.Tolerance).Longest

/// Why a system at a time crosses, or may not last for what is left of the run.
let instability (setup: Setup) (time: float) : string option =
    let hierarchy, years = setup.System.Hierarchy, setup.Run.Duration.Years - time
    let shared = MethodLimits.sharedOrbits setup |> List.map _.Message
    let state = Snapshot.first hierarchy
    let failing =
        hierarchy.Pairs
        |> Seq.collect (Validity.presentInstability years state)
        |> Seq.append (Encounters.near setup (fun _ -> false) time state)
    Seq.append shared (Seq.map (fun (warning: Warning) -> warning.Message) failing)
    |> Seq.tryHead
    |> Option.map reasonOf

/// The doubt that a secular run has met, if any. One of stability comes first.
let firstDoubt (run: Run) : Warning option =
    if run.Record.Warnings.Count = 0 then
        None
    else
        run.Record.Warnings
        |> Seq.tryFind isInstability
        |> Option.orElse (Seq.tryFind isDoubt run.Record.Warnings)

/// The most steps of a trial.
[<Literal>]
let private TrialSteps = 300L

/// Runs a secular model for two of its shortest periods. After a first doubt it goes on for as long again, to see
/// whether that is the approach of an instability.
let private trial (token: CancellationToken) (from: float) (setup: Setup) : Verdict =
    let origin = { Time = from; Steps = 0L; HandsOver = true }
    let run =
        Run({ setup with Run = { setup.Run with MaxSteps = TrialSteps } }, Methods.start, None, token, None, origin)

    let advance (span: float) (isOver: Warning -> bool) =
        let until = min (abs setup.Run.Duration.Years) (abs from + span)
        while not run.IsTorn
              && run.Ending.IsNone
              && abs run.Propagator.Time < until
              && not (Seq.exists isOver run.Record.Warnings) do
            token.ThrowIfCancellationRequested()
            run.Advance ignore
        token.ThrowIfCancellationRequested()

    advance (2.0 * TimeScales.shortest setup.Model setup.Hierarchy) isDoubt
    let first, clear = firstDoubt run, abs (run.Propagator.Time - from)
    let terms = run.Propagator.Corrections

    if first.IsSome then
        advance (2.0 * clear) isInstability

    // A flyby that is still to come says nothing of the system. It gets its own hand-over.
    let isAhead (warning: Warning) = warning.Code = WarningCode.CloseFlyby && clear > 0.0

    match first, firstDoubt run with
    | Some warning, _ when isAhead warning -> Trusted setup
    | Some _, Some last when isInstability last && not (isAhead last) ->
        if clear > 0.0 then Fading setup else Unstable(reasonOf last.Message)
    | Some warning, _ ->
        let plain () =
            Setup.create setup.Model setup.Run (PlanetarySystem.withCalibration None setup.System)
        let uncalibrated =
            if setup.System.Traits.Calibration.IsSome then
                Corrections.start token (plain ()) (Snapshot.first setup.Hierarchy) setup.Hierarchy.Pairs
            else
                terms
        Doubted(reasonOf warning.Message, Calibrator.span setup.Model setup.Hierarchy uncalibrated)
    | None, _ -> Trusted setup

/// The verdict on a system at a time of an automatic run.
let judge (token: CancellationToken) (whole: Setup) (from: float) (system: PlanetarySystem) : Verdict =
    let setup = setupOf whole Method.Vector system

    match instability setup from with
    | Some reason -> Unstable reason
    | None -> trial token from (Setup.converted token setup)

/// The span on which to calibrate from a time, if that is possible and saves at least half of the N-body run.
let calibrationSpan (whole: Setup) (system: PlanetarySystem) (from: float) (span: float) : float option =
    let left = whole.Run.Duration.Years - from

    // The fit itself takes about a second.
    let isCheaper = abs left > 2.0 * span && (abs left - span) * secondsAYear false whole system.Hierarchy > 1.0
    if isCheaper && (Calibrator.faults whole.Model system).IsEmpty then
        Some(Math.CopySign(span, left))
    else
        None

/// A system of mean elements with phases that follow from its seed and from the number of the hand-over.
let withDrawnPhases (handOver: int) (system: PlanetarySystem) : PlanetarySystem =
    // The finalizer of SplitMix64 (Steele, Lea & Flood 2014).
    let mix (x: uint64) =
        let a = (x ^^^ (x >>> 30)) * 0xBF58476D1CE4E5B9UL
        let b = (a ^^^ (a >>> 27)) * 0x94D049BB133111EBUL
        b ^^^ (b >>> 31)

    let drawn (i: int) (body: Body) =
        let bits = mix (mix (mix (uint64 system.Seed) + uint64 handOver) + uint64 (i + 1))
        { body.Orbit with MeanAnomaly = Angle.FromDegrees(360.0 * Math.ScaleB(float (bits >>> 11), -53)) }

    PlanetarySystem.withCalibration None system
    |> PlanetarySystem.withOrbits ElementKind.Mean (system.Bodies |> Seq.mapi drawn |> Array.ofSeq)
