namespace Secular.Core

open System
open System.Collections.Immutable
open System.Threading
open Secular

/// Phase portraits.
[<RequireQualifiedAccess>]
module Portrait =
    /// The fewest samples of a path, and the drift or asymmetry up to which it counts as on a contour.
    let private samples, tolerable = 2001, 0.005

    /// The model and the system without the other test particles, which act on nothing.
    let private alone (body: string) (model: Model) (system: PlanetarySystem) : Model * PlanetarySystem =
        let named =
            set [
                yield body
                for term in model.Terms do
                    yield! term.Bodies
            ]
        let kept =
            system.Bodies
            |> Seq.filter (fun own -> own.Mass.Suns > 0.0 || named.Contains own.Name)
            |> List.ofSeq
        let names = set [ yield "*"; for own in kept -> own.Name ]

        if kept.Length = system.Bodies.Length || system.Traits.Calibration.IsSome then
            model, system
        else
            let rules = model.Rules |> Seq.filter (fun rule -> names.Contains rule.First && names.Contains rule.Second)
            PlanetarySystem.withBodies system.Star kept system
            |> Result.map (fun fewer -> { model with Rules = ImmutableArray.CreateRange rules }, fewer)
            |> Result.defaultValue (model, system)

    /// The orbit with the strongest quadrupole on the body's, allowing for closeness.
    let private partnerOf (hierarchy: Hierarchy) (body: int) : (int * float) option =
        let strength (inner: OrbitConstants, outer: OrbitConstants) =
            let mass = if inner.Index = body then outer.Mass else inner.Mass
            mass * pown inner.A 2 / outer.A / pown (outer.A - inner.A) 2

        hierarchy.Pairs
        |> Array.filter (fun (inner, outer) ->
            (inner.Index = body || outer.Index = body) && strength (inner, outer) > 0.0)
        |> Array.sortBy strength
        |> Array.tryLast
        |> Option.map (fun (inner, outer) ->
            let other = inner.Index + outer.Index - body
            other, hierarchy.Orbits[body].Action / hierarchy.Orbits[other].Action)

    let private sit (setup: Setup) (name: string) (run: Sample list) : Sitter =
        let orbits, first = setup.Hierarchy.Orbits, Snapshot.first setup.Hierarchy
        let places = readOnlyDict [ for orbit in orbits -> orbit.Name, orbit.Index ]
        let partner = partnerOf setup.Hierarchy places[name]
        let needed = name :: [ for other, _ in Option.toList partner -> orbits[other].Name ]

        let isBound (sample: Sample) (body: string) =
            sample.Orbits |> Seq.exists (fun orbit -> orbit.Name = body && orbit.A.Au > 0.0)

        let put (state: float[]) (orbit: OrbitState) =
            if orbit.A.Au > 0.0 then
                Section.placed places[orbit.Name] orbit.E orbit.J state
            else
                state

        let path = [|
            for sample in run |> List.takeWhile (fun sample -> List.forall (isBound sample) needed) ->
                sample.Time, Seq.fold put (Array.copy first) sample.Orbits
        |]

        {
            Setup = { setup with HasScales = false }
            Body = places[name]
            Partner = partner
            First = first
            Path = if Array.isEmpty path then [| Duration.FromYears 0.0, first |] else path
        }

    let private greatestE (sitter: Sitter) (orbit: int) : float =
        sitter.Path |> Seq.map (fun (_, state) -> (State.e state orbit).Norm) |> Seq.max

    /// The sine of the first inclination to the partner.
    let private tilt (sitter: Sitter) (other: int) : float =
        ((State.j sitter.First sitter.Body).AngleTo(State.j sitter.First other)).Sin

    let private choose (sitter: Sitter) (plane: PhasePlane) : PhasePlane =
        match plane, sitter.Partner with
        | PhasePlane.Auto, Some(other, _) when tilt sitter other < 1e-6 -> PhasePlane.Apsidal
        | PhasePlane.Auto, Some(other, _) when tilt sitter other < 0.5 && greatestE sitter other > 1e-3 ->
            PhasePlane.Apsidal
        | PhasePlane.Auto, _ -> PhasePlane.LidovKozai
        | _ -> plane

    /// The section, and the eccentricity beyond which it is of no interest.
    let private cut (token: CancellationToken) (sitter: Sitter) (plane: PhasePlane) : Section * float =
        let axis =
            lazy
                (let evaluate, _ = Landscape.energy token sitter [||]
                 Section.axisOf (fun j ->
                     evaluate (Section.placed sitter.Body Vector3D.Zero j (Array.copy sitter.First))))

        match sitter.Partner with
        | Some partner when plane = PhasePlane.Apsidal ->
            let reach = max (2.0 * greatestE sitter sitter.Body) 0.01
            Section.apsidal sitter.First sitter.Body partner, min reach (0.5 + 0.5 * greatestE sitter sitter.Body)
        | _ -> Section.lidovKozai sitter.First sitter.Body sitter.Partner axis, 0.9999

    /// Why the path cannot stay on a contour.
    let private freedoms (sitter: Sitter) (plane: PhasePlane) (terrain: Landscape) (isKept: bool) : string list = [
        if not isKept then
            "the run's energy is not conserved, and the contours are those of t = 0"
        if terrain.Asymmetry > tolerable && plane = PhasePlane.LidovKozai then
            "the energy also depends on the node, over which the contours are averaged"
        elif terrain.Asymmetry > tolerable then
            "the energy also depends on the direction of the pair's apses, over which the contours are averaged"
        if plane = PhasePlane.Apsidal && tilt sitter (fst sitter.Partner.Value) > 0.02 then
            "the orbits are inclined, while the contours are those of one plane"
    ]

    let private paint (token: CancellationToken) (sitter: Sitter) (plane: PhasePlane) (summary: RunSummary) : Portrait =
        let section, ceiling = cut token sitter plane
        let terrain, height = Landscape.survey token sitter section ceiling
        let name (orbit: int) = sitter.Setup.Hierarchy.Orbits[orbit].Name

        let path = [|
            for time, state in sitter.Path do
                let angle, e = section.AngleOf state, (State.e state sitter.Body).Norm
                PhasePoint(time, angle, e, height e angle)
        |]

        let drift = Landscape.spread (Array.map (fun (point: PhasePoint) -> point.Energy) path) / terrain.Relief

        let reasons =
            match freedoms sitter plane terrain summary.EnergyError.HasValue with
            | [] when drift > tolerable -> [
                "other orbits, spins or phases move as well, which the contours hold fixed"
              ]
            | known -> known

        let warnings = [
            if not reasons.IsEmpty then
                let why = String.Join("; ", reasons)
                Validation.text
                    $"The system has more than one degree of freedom, so the path of \"{name sitter.Body}\" may leave its contour: {why}. It strays over {100.0 * drift:G3}%% of the energy's range."
                |> Warnings.create WarningCode.LeftOut [ name sitter.Body ]
        ]

        let names = name sitter.Body, sitter.Partner |> Option.fold (fun _ (other, _) -> name other) ""
        Portrait(names, plane, terrain, Separatrix.levels terrain, path, (drift, reasons.IsEmpty), summary, warnings)

    let private faults (plane: PhasePlane) (body: string) (system: PlanetarySystem) : InputError list = [
        yield! Validation.require (Enum.IsDefined plane) "plane" "auto, lidov-kozai or apsidal" plane
        if not (system.Bodies |> Seq.exists (fun own -> own.Name = body)) then
            let names = String.Join(", ", system.Bodies |> Seq.truncate 12 |> Seq.map _.Name)
            let rest = if system.Bodies.Length > 12 then " and more" else ""
            match Populations.misnomer system body with
            | Some cause -> Validation.fault "body" $"{cause}"
            | None -> Validation.fault "body" $"no orbiting body is named \"{body}\"; the bodies are {names}{rest}"
    ]

    let private lacks (token: CancellationToken) (sitter: Sitter) (plane: PhasePlane) : InputError list = [
        let start = Regime.start token sitter.Setup (Judge(sitter.Setup.Model, lazy RingSolver(0.01, token)))
        if plane = PhasePlane.Apsidal && sitter.Partner.IsNone then
            Validation.fault "plane" $"the apsidal plane needs a second orbit with mass, to which its angle refers"
        elif (start Set.empty sitter.First).Pairs.Length < sitter.Setup.Hierarchy.Pairs.Length then
            Validation.fault "body" $"orbits cross at the start, so they have no average; give the model a softening"
    ]

    let private withRelief (portrait: Portrait) : Result<Portrait, InputError> =
        if
            Double.IsFinite portrait.Drift
            && Seq.last portrait.Eccentricities > portrait.Eccentricities[0] + 1e-7
        then
            Ok portrait
        else
            Validation.refuse
                "body"
                $"\"{portrait.Body}\" has no portrait: its eccentricity cannot change, or nothing acts on its orbit"

    /// The portrait of a body, from the terms of the model and a run of at least 2,001 samples. Other test particles
    /// are left out of that run. `progress` is told the fraction of it that is done. Cancelling raises
    /// OperationCanceledException.
    let create
        (cancellation: CancellationToken)
        (progress: float -> unit)
        (plane: PhasePlane)
        (body: string)
        (model: Model)
        (run: RunSettings)
        (system: PlanetarySystem)
        : Result<Portrait, InputError> =
        let follow (model: Model, system: PlanetarySystem) (setup: Setup) =
            let controls = { Controls.None with Cancellation = cancellation; Progress = progress }

            Evolution.reports controls model { run with Samples = max run.Samples samples } system
            |> Result.bind (fun lazily ->
                let reports = List.ofSeq lazily
                cancellation.ThrowIfCancellationRequested()
                let sampled =
                    reports
                    |> List.choose (function
                        | Report.Sampled own -> Some own
                        | _ -> None)
                let summary =
                    reports
                    |> List.pick (function
                        | Report.Finished own -> Some own
                        | _ -> None)
                let sitter = sit (Setup.converted cancellation setup) body sampled
                Validation.unless (lacks cancellation sitter plane) (choose sitter plane)
                |> Result.bind (fun chosen -> withRelief (paint cancellation sitter chosen summary)))

        Validation.unless (faults plane body system @ Settings.modelFaults system model @ Settings.runFaults run) ()
        |> Result.bind (fun () ->
            let own, fewer = alone body model system
            MethodLimits.check { own with Spins = SpinTreatment.Full } { run with Method = Method.Vector } fewer
            |> Result.bind (follow (own, fewer)))
