namespace Secular.Core

open System
open Secular

/// An equation, or a batch of them, with rows in place of slots. As a struct it has a tag, and needs no test of its type.
[<Struct; NoEquality; NoComparison>]
type private Pass =
    | Kernels of batch: Batch
    | Average of pair: RingTerm * reads: int[] * targets: struct (int * float * int)[]
    | Softened of pairs: SoftenedPass
    | Led of following: Following
    | Timed of clock: Clock

/// A problem, compiled. It owns all the memory that evaluation changes, so it belongs to one thread.
[<Sealed>]
type internal Flow(given: Problem, solver: Lazy<RingSolver>) =
    /// Compiled equations are not kept, as a population has very many.
    let problem = { given with Rates = [] }
    let hierarchy = problem.Hierarchy
    let layout = Layout(hierarchy, problem.Variables)
    let size, energyRow = layout.Size, layout.Row(Slot(Field.Energy, 0))
    let rowsOf (slots: Slot[]) : int[] = Array.map layout.Row slots

    let instance (kernel: Kernel) (slots: Slot[]) (parameters: float[]) : Kernel * Instance =
        kernel, { Rows = rowsOf slots; Coefficients = kernel.Coefficients parameters }

    let compile (stages: Stage list) : Pass[] =
        let passes, instances = ResizeArray<Pass>(), ResizeArray<Kernel * Instance>()
        for stage in stages do
            let softened = ResizeArray<SoftenedUse>()
            for equation in stage do
                match equation with
                | Symbolic(kernel, slots, parameters) -> instances.Add(instance kernel slots parameters)
                | Quadrature(pair, reads, targets) ->
                    let located = [| for side, factor, slot in targets -> struct (side, factor, layout.Row slot) |]
                    if pair.Softening > 0.0 then
                        softened.Add { Term = pair; Reads = rowsOf reads; Targets = located }
                    else
                        passes.Add(Average(pair, rowsOf reads, located))
            if softened.Count > 0 then
                passes.Add(Softened(SoftenedPass(softened.ToArray())))
            if instances.Count > 0 then
                passes.AddRange(Array.map Kernels (Batch.OfInstances(instances.ToArray())))
                instances.Clear()
        passes.ToArray()

    let readout, turn = compile problem.Readout, compile problem.Turn
    let toCoordinates = if problem.Coordinates.IsVectors then Array.append readout turn else [||]
    let led = [| for leader in Option.toList problem.Leader -> Led(Following(leader, hierarchy, layout)) |]
    let clocks = [|
        if problem.Timetable.IsSome || hierarchy.Passing.Length > 0 then
            Clock(problem, layout)
    |]
    let passes = Array.concat [ Array.map Timed clocks; toCoordinates; compile given.Rates; led ]

    let sketched =
        Sketch.ofProblem given
        |> Option.map (fun own ->
            Array.append (compile own.Rates) led, compile own.Measure, compile [ own.Clear ], own.Reach)

    /// Each orbit's origin of longitudes, for rings.
    let originRow = if problem.Rings.Length > 0 then layout.Row(Slot(Field.OfOrbits("origin", 3), 0)) else -1

    /// The first row, the number of rows and the place in a state of each of its fields that changes.
    let observed = [|
        let mutable place = 0
        for field in [ Field.Vectors; Field.Axis; Field.Scale; Field.Rotation ] do
            if layout.Has field then
                struct (layout.Row(Slot(field, 0)), layout.Length field, place)
            place <- place + layout.Length field
    |]

    /// Single states go through rows of their own, which leaves the stages alone.
    let rows, single = Rows layout.Count, lazy Rows layout.Count

    let load (pair: RingTerm) (reads: int[]) : RingSolver =
        let rings = solver.Value
        rings.SetPair(pair.Inner, pair.Outer)
        rings.SetOrbit(0, rows, reads[0], originRow + 3 * pair.Inner.Index)
        rings.SetOrbit(1, rows, reads[1], originRow + 3 * pair.Outer.Index)
        if reads.Length > 2 then
            rings.Rescale(pair.Inner, pair.Outer, rows, reads[2], reads[3])
        if reads.Length > 4 then
            rings.Reweigh(rows, reads[4])
        rings

    let average (pair: RingTerm) (reads: int[]) (targets: struct (int * float * int)[]) : unit =
        let rates = (load pair reads).Rates(pair.InnerPoints, pair.OuterPoints)
        for struct (side, factor, row) in targets do
            let sums = rows.Span(row, State.OrbitSize)
            for i in 0 .. sums.Length - 1 do
                sums[i] <- sums[i] + factor * rates[side * sums.Length + i]

    let run (passes: Pass[]) (target: Rows) : unit =
        Jit.optimise ()
        for pass in passes do
            match pass with
            | Kernels batch -> batch.Run target
            | Average(pair, reads, targets) -> average pair reads targets
            | Softened pairs -> pairs.Run target
            | Led following -> following.Run target
            | Timed clock -> clock.Run target

    /// The batches of the terms' energies, and each ring pair's weight and constant part.
    let energies (perUnitMass: bool) : Lazy<Batch[] * (float * float)[]> =
        let ofTerm (term: Term) =
            let slots = Array.append (Term.slots problem.Coordinates Field.Axis term) [| Slot(Field.Energy, 0) |]
            let parameters = Array.append term.Parameters [| Term.weight perUnitMass term.Orbits |]
            instance term.Template.EnergyKernel slots parameters
        let ofRings (pair: RingTerm) =
            Term.weight perUnitMass [ pair.Inner; pair.Outer ], Rings.constantPart pair.Inner pair.Outer
        let counts (term: Term) = Term.weight perUnitMass term.Orbits <> 0.0
        lazy
            (Batch.OfInstances(problem.Energies |> Array.filter counts |> Array.map ofTerm),
             Array.map ofRings problem.Rings)

    let whole, specific = energies false, energies true

    let sketch: ISketch option =
        sketched
        |> Option.map (fun (rates, measure, clear, reach) -> {
            new ISketch with
                member _.Reach: float = reach
                member _.Clear() : unit = run clear rows
                member _.Measure() : unit = run measure rows
                member _.Evaluate() : unit = run rates rows
        })

    /// Its problem, without the equations of the rates.
    member _.Problem: Problem = problem
    member _.Layout: Layout = layout
    member _.Rows: Rows = rows

    /// Folds its rows, which loses the stages. All else in them is the same in every lane, or is computed anew.
    member _.Fold() : unit =
        rows.Fold()
        clocks |> Array.iter _.Forget()

    /// Writes the state of some variables. With `isTurned` false it is the smooth one, in which events are found.
    member _.Read(variables: float[], state: float[], isTurned: bool) : unit =
        if readout.Length = 0 then
            Array.Copy(variables, state, State.scaleRow hierarchy 0)
        else
            let own = single.Value
            own.Broadcast(0, variables)
            run readout own
            if isTurned then
                run turn own
            for struct (first, count, place) in observed do
                for i in 0 .. count - 1 do
                    state[place + i] <- own[first + i, 0]

    /// Writes the smooth states at the stages that are in the rows to the first rows of `target`.
    member _.ReadStages(target: Rows) : unit =
        if readout.Length > 0 then
            run readout rows
        for struct (first, count, place) in observed do
            rows.Span(first, count).CopyTo(target.Span(place, count))

    /// Fixes the rings' origins of longitudes. They must stay the same through a step, for its rates to be smooth.
    member _.Anchor(state: float[]) : unit =
        if originRow >= 0 then
            for orbit in 0 .. hierarchy.Orbits.Length - 1 do
                let origin = RingSolver.Origin(State.e state orbit, State.j state orbit)
                rows.Fill(originRow + 3 * orbit, origin.X)
                rows.Fill(originRow + 3 * orbit + 1, origin.Y)
                rows.Fill(originRow + 3 * orbit + 2, origin.Z)

    /// The rates of some variables at a time. It overwrites the stages.
    member _.Rates(time: float, variables: float[]) : float[] =
        rows.Broadcast(0, variables)
        rows.Fill(2 * size, time)
        run passes rows
        Array.init size (fun i -> rows[size + i, 0])

    /// The energy of some variables, and the sum of the terms' magnitudes. It overwrites the stages.
    member _.Energy(variables: float[], perUnitMass: bool) : struct (float * float) =
        let batches, constants = (if perUnitMass then specific else whole).Value
        rows.Broadcast(0, variables)
        run toCoordinates rows
        rows.Span(energyRow, 2).Clear()
        for batch in batches do
            batch.Run rows
        let mutable energy = rows[energyRow, 0]
        let mutable magnitude = rows[energyRow + 1, 0]
        for i in 0 .. constants.Length - 1 do
            let pair, (weight, constant) = problem.Rings[i], constants[i]
            if weight > 0.0 then
                let reads = rowsOf [| Slot(Field.Vectors, pair.Inner.Index); Slot(Field.Vectors, pair.Outer.Index) |]
                let value =
                    if pair.Softening > 0.0 then
                        weight * SoftenedPass.Energy(pair, reads, rows)
                    else
                        weight * (load pair reads).Energy(pair.InnerPoints, pair.OuterPoints, constant)
                energy <- energy + value
                magnitude <- magnitude + abs value
        struct (energy, magnitude)

    interface IFlow with
        member _.Size: int = size
        member _.Rows: Rows = rows
        member _.Evaluate() : unit = run passes rows
        member _.Sketch: ISketch option = sketch
