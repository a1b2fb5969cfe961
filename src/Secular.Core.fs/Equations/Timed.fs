/// Problems whose coefficients follow the time.
///
/// The problem is made at eight times. Whatever a kernel computes from its parameters alone is then interpolated, and
/// read from a row. So no term knows of the time, and a step costs little more than with constant coefficients.
module internal Secular.Core.Timed

open System
open System.Collections.Concurrent
open System.Collections.Generic
open Secular

/// The kernel in which the numbers in the `known` slots are parameters, after so many of its own.
let private knowing (kernel: Kernel) (count: int, known: int list) : Kernel =
    let outputs = List.ofArray kernel.Plan.Outputs

    let replaced (slot: int) (row: int) =
        match List.tryFindIndex ((=) slot) known with
        | Some place -> parameter (count + place)
        | None -> variable slot row

    let values = outputs |> List.map _.Value |> Tape.substitute replaced
    Kernel(List.map2 (fun (output: Output) (value: Expr) -> { output with Value = value }) outputs values)

let private knowings: Kernel -> ConcurrentDictionary<int * int list, Kernel> =
    Memo.once (fun _ -> ConcurrentDictionary<int * int list, Kernel>(HashIdentity.Structural))

/// A kernel that reads its coefficients from one more slot, and the tape that gives them.
let private split (kernel: Kernel) : Kernel * Tape =
    let outputs = List.ofArray kernel.Plan.Outputs
    let tape = outputs |> List.map _.Value |> Tape.record
    let values, rows, coefficients = Tape.scan Expr tape, Dictionary<int, int>(), ResizeArray<Expr>()
    let rebuilt = Array.copy values

    let operand (i: int) : Expr =
        if values[i].IsUniform && not tape.Nodes[i].IsConstant then
            if rows.TryAdd(i, rows.Count) then
                coefficients.Add values[i]
            variable kernel.Plan.Slots rows[i]
        else
            rebuilt[i]

    for i in 0 .. values.Length - 1 do
        if not values[i].IsUniform then
            rebuilt[i] <- Expr(Tape.mapOperands operand tape.Nodes[i])

    let timed = outputs |> List.mapi (fun i output -> { output with Value = operand tape.Roots[i] })
    Kernel timed, Tape.record coefficients

let private splits: Kernel -> Kernel * Tape = Memo.once split

let private differ (values: float[][]) : bool =
    values |> Array.exists (fun own -> not (ReadOnlySpan(own).SequenceEqual(ReadOnlySpan values[0])))

let private mismatch () : 'T = invalidOp "The equations changed their form within an epoch."

/// The factors by which a pair's masses differ from the first's, as `Quadrature` reads them.
let private reweighing (first: RingTerm) (own: RingTerm) : float[] =
    let ratio (value: RingTerm -> float) = if value first = 0.0 then 1.0 else value own / value first
    [|
        ratio (fun pair -> 1.0 - pair.Inner.Recoil)
        ratio _.Inner.Recoil
        ratio (fun pair -> pair.Inner.Coupling pair.Outer)
        ratio (fun pair -> pair.Outer.Coupling pair.Inner)
    |]

/// Those factors are their own coefficients.
let private asGiven: Tape = Tape.record (List.init 4 parameter)

/// The problem that is each of `problems` at its time of `Clock.Times`. `scales` gives an orbit's scale at those
/// times, if nothing but the changes moves it.
let over (from: float, until: float) (scales: int -> float[] option) (problems: Problem[]) : Problem =
    // Each entry of the timetable is a tape, its parameters at each time, and its first row.
    let entries, unsized = ResizeArray<Tape * float[][] * int>(), Field.Timed 0
    let rows = ref 0

    let entered (tape: Tape) (parameters: float[][]) : Slot =
        entries.Add(tape, parameters, rows.Value)
        rows.Value <- rows.Value + tape.Roots.Length
        Slot(unsized, rows.Value - tape.Roots.Length)

    let ofKernel (kernel: Kernel) (slots: Slot[]) (parameters: float[][]) : Equation =
        let known = [
            for i, Slot(field, index) in Array.indexed (Array.take kernel.Plan.Slots slots) do
                if field.IsScale && parameters[0].Length > 0 then
                    for own in Option.toList (scales index) -> i, own
        ]

        let steady, all =
            if known.IsEmpty then
                kernel, parameters
            else
                (knowings kernel).GetOrAdd((parameters[0].Length, List.map fst known), fun key -> knowing kernel key),
                parameters |> Array.mapi (fun k own -> Array.append own [| for _, values in known -> values[k] |])

        if differ all then
            let timed, coefficients = splits steady
            Symbolic(timed, Array.append (Array.take steady.Plan.Slots slots) [| entered coefficients all |], [||])
        else
            Symbolic(steady, slots, all[0])

    let merged (alike: Equation[]) : Equation =
        match alike[0] with
        | Symbolic(kernel, slots, _) ->
            alike
            |> Array.map (function
                | Symbolic(own, _, parameters) when obj.ReferenceEquals(own, kernel) -> parameters
                | _ -> mismatch ())
            |> ofKernel kernel slots
        | Quadrature(pair, reads, targets) ->
            let factors =
                alike
                |> Array.map (function
                    | Quadrature(own, _, _) -> reweighing pair own
                    | _ -> mismatch ())
            let all = if differ factors then Array.append reads [| entered asGiven factors |] else reads
            Quadrature(pair, all, targets)

    let stages = problems |> Array.map _.Rates |> List.transpose
    let rates = stages |> List.map (Array.transpose >> Array.map merged)
    let table = Array.zeroCreate<float>(rows.Value * Lanes.Count)
    for tape, parameters, row in entries do
        Interpreter.tabulate tape parameters table row

    {
        problems[0] with
            Rates = Equation.rename unsized (Field.Timed rows.Value) rates
            Timetable = Some { Begins = from; Ends = until; Values = table }
    }
