namespace Secular.Core

open System
open Secular

/// Fills the rows that depend on the time alone: the timed coefficients, and the positions of passing stars. It does
/// so once for a step, however often the rates are evaluated.
[<Sealed>]
type internal Clock(problem: Problem, layout: Layout) =
    static let angles = Array.init Lanes.Count (fun k -> Math.PI * (float k + 0.5) / float Lanes.Count)
    static let nodes = [| for angle in angles -> 0.5 - 0.5 * cos angle |]
    static let weights = angles |> Array.mapi (fun k angle -> pown -1.0 k * sin angle)

    let hierarchy, timeRow, times = problem.Hierarchy, layout.Row(Slot(Field.Time, 0)), Array.create Lanes.Count nan
    let count = problem.Timetable |> Option.fold (fun _ table -> table.Values.Length / Lanes.Count) 0
    let timedRow, passingRow = layout.Row(Slot(Field.Timed count, 0)), layout.Row(Slot(Field.Passing, 0))
    let matrix, zeros = Array.zeroCreate<float>(Lanes.Count * Lanes.Count), Array.zeroCreate<float> count

    /// Lagrange's polynomials in barycentric form.
    let setLane (lane: int) (x: float) =
        let mutable sum = 0.0
        for k in 0 .. Lanes.Count - 1 do
            let own = weights[k] / (if x = nodes[k] then 1e-100 else x - nodes[k])
            matrix[k * Lanes.Count + lane] <- own
            sum <- sum + own
        for k in 0 .. Lanes.Count - 1 do
            matrix[k * Lanes.Count + lane] <- matrix[k * Lanes.Count + lane] / sum

    /// The times at which a timetable has its values.
    static member Times(from: float, until: float) : float[] = nodes |> Array.map (fun x -> from + x * (until - from))

    /// Makes the next run fill the rows, whatever its times.
    member _.Forget() : unit = times[0] <- nan

    member _.Run(rows: Rows) : unit =
        Jit.optimise ()
        let last = Lanes.Count - 1
        if rows[timeRow, 0] <> times[0] || rows[timeRow, last] <> times[last] then
            rows.Span(timeRow, 1).CopyTo(Span times)
            if count > 0 then
                let table = problem.Timetable.Value
                for lane in 0..last do
                    setLane lane ((times[lane] - table.Begins) / (table.Ends - table.Begins))
                Stages.combine (&matrix[0], &table.Values[0], zeros, &rows.Start timedRow) |> ignore
            for i in hierarchy.Passing do
                for lane in 0..last do
                    let position, row = hierarchy.Flybys[i].At times[lane], passingRow + 3 * i
                    rows[row, lane] <- position.X
                    rows[row + 1, lane] <- position.Y
                    rows[row + 2, lane] <- position.Z
