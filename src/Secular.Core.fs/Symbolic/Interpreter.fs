/// The plain evaluation of expressions: the reference against which compiled kernels are tested.
module internal Secular.Core.Interpreter

open System
open System.Buffers
open System.Numerics
open Secular

let private call (f: Function) (x: float) : float =
    match f with
    | Function.Sqrt -> sqrt x
    | Function.Reciprocal -> 1.0 / x
    | Function.Abs -> abs x
    | Function.Sin -> sin x
    | Function.Cos -> cos x
    | Function.Exp -> exp x
    | Function.Log -> log x

/// The values of a tape's roots. `variables` gives the value in a slot and row.
let run (tape: Tape) (parameters: float[]) (variables: int -> int -> float) : float[] =
    Jit.optimise ()
    let values = Array.zeroCreate<float> tape.Nodes.Length

    for i in 0 .. values.Length - 1 do
        values[i] <-
            match tape.Nodes[i] with
            | Constant x -> x
            | Parameter index -> parameters[index]
            | Variable(slot, row) -> variables slot row
            | Sum(a, b) -> values[a] + values[b]
            | Product(a, b) -> values[a] * values[b]
            | Negation a -> -values[a]
            | Power(a, p) -> if p = 2.0 then values[a] * values[a] else values[a] ** p
            | Call(f, a) -> call f values[a]

    Array.map (Array.get values) tape.Roots

/// Evaluates a tape for so many cases at once, a multiple of a row's lanes. `leaf` writes a parameter's or a variable's
/// values to an array from an index on. `read` is lent the values of all nodes, one node after the other.
let private runCases (tape: Tape) (count: int) (leaf: Node<int> -> float[] -> int -> unit) (read: float[] -> 'T) : 'T =
    Jit.optimise ()
    let width, values = Vector<float>.Count, ArrayPool<float>.Shared.Rent(tape.Nodes.Length * count)
    let inline at (i: int) (k: int) = Vector.LoadUnsafe(&values[i * count], unativeint k)

    let inline fill (i: int) (value: int -> Vector<float>) =
        let mutable k = 0
        while k < count do
            Vector.StoreUnsafe(value k, &values[i * count], unativeint k)
            k <- k + width

    let inline each (i: int) (value: int -> float) =
        for k in 0 .. count - 1 do
            values[i * count + k] <- value k

    for i in 0 .. tape.Nodes.Length - 1 do
        match tape.Nodes[i] with
        | Constant x -> fill i (fun _ -> Vector x)
        | Parameter _
        | Variable _ -> leaf tape.Nodes[i] values (i * count)
        | Sum(a, b) -> fill i (fun k -> at a k + at b k)
        | Product(a, b) -> fill i (fun k -> at a k * at b k)
        | Negation a -> fill i (fun k -> -(at a k))
        | Power(a, 2.0) -> fill i (fun k -> at a k * at a k)
        | Power(a, p) -> each i (fun k -> values[a * count + k] ** p)
        | Call(f, a) -> each i (fun k -> call f values[a * count + k])

    let found = read values
    ArrayPool<float>.Shared.Return values
    found

/// The roots at many states, whose count is a multiple of a row's lanes. `place` gives the index in a state of a slot
/// and row.
let runMany (tape: Tape) (parameters: float[]) (states: float[][]) (place: int -> int -> int) : float[][] =
    let count = states.Length

    let leaf (node: Node<int>) (values: float[]) (first: int) =
        match node with
        | Parameter index -> Span(values, first, count).Fill parameters[index]
        | Variable(slot, row) ->
            let index = place slot row
            for k in 0 .. count - 1 do
                values[first + k] <- states[k][index]
        | _ -> ()

    runCases tape count leaf (fun values ->
        Array.init count (fun k -> tape.Roots |> Array.map (fun root -> values[root * count + k])))

/// Writes a row of a table for each root of a tape without variables, from a row on. Each lane has its own parameters.
let tabulate (tape: Tape) (parameters: float[][]) (table: float[]) (row: int) : unit =
    let leaf (node: Node<int>) (values: float[]) (first: int) =
        match node with
        | Parameter index ->
            for lane in 0 .. Lanes.Count - 1 do
                values[first + lane] <- parameters[lane][index]
        | _ -> invalidArg (nameof tape) "The tape reads a variable."

    runCases tape Lanes.Count leaf (fun values ->
        for i in 0 .. tape.Roots.Length - 1 do
            Array.Copy(values, tape.Roots[i] * Lanes.Count, table, (row + i) * Lanes.Count, Lanes.Count))

/// The value of one expression.
let evaluate (expr: Expr) (parameters: float[]) (variables: int -> int -> float) : float =
    (run (Tape.record [ expr ]) parameters variables)[0]
