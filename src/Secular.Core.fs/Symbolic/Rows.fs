namespace Secular.Core

#nowarn "9" // The address of the rows.

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop
open Secular

module internal Lanes =
    /// The numbers in a row: one for each stage of the integrator.
    [<Literal>]
    let Count = 8

    [<Literal>]
    let Bytes = 64

    /// Whether a row fits one register. The runtime keeps Vector<double> at 256 bits even where it does.
    let inline wide () : bool = Vector512.IsHardwareAccelerated

/// The memory that kernels work on: rows of eight lanes, at first aligned to cache lines. They are pinned only while a
/// kernel runs, since the pinned heap is slow to allocate from and has one lock for all threads.
[<Sealed>]
type internal Rows(count: int) =
    let mutable data = Array.zeroCreate<float>((count + 1) * Lanes.Count)

    let toLine () : int =
        use start = fixed &data[0]
        int (-NativePtr.toNativeInt start &&& nativeint (Lanes.Bytes - 1)) / sizeof<float>

    let mutable skip = toLine ()
    let mutable kept: float[] = [||]

    member _.Count: int = count

    /// The first lane of a row.
    member _.Start(row: int) : byref<float> = &data[skip + row * Lanes.Count]

    /// Aligns the rows again, for speed alone, if the collector has moved them. Earlier spans are then void.
    member _.Align() : unit =
        let wanted = toLine ()
        if wanted <> skip then
            Array.Copy(data, skip, data, wanted, count * Lanes.Count)
            skip <- wanted

    member _.Span(row: int, rows: int) : Span<float> = Span(data, skip + row * Lanes.Count, rows * Lanes.Count)

    member _.Item
        with get (row: int, lane: int): float = data[skip + row * Lanes.Count + lane]
        and set (row: int, lane: int) (value: float) = data[skip + row * Lanes.Count + lane] <- value

    /// The vector in one lane of three rows.
    member this.Vector(row: int, lane: int) : Vector3D =
        Vector3D(this[row, lane], this[row + 1, lane], this[row + 2, lane])

    /// The least and the greatest number in a row.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member this.Range(row: int) : struct (float * float) =
        let lanes = &this.Start row
        let front, back = Vector256.LoadUnsafe &lanes, Vector256.LoadUnsafe(&lanes, 4un)
        let lows, highs = Vector256.MinNative(front, back), Vector256.MaxNative(front, back)
        let low = Vector128.MinNative(lows.GetLower(), lows.GetUpper())
        let high = Vector128.MaxNative(highs.GetLower(), highs.GetUpper())
        struct (Double.MinNative(low.ToScalar(), low.GetElement 1), Double.MaxNative(high.ToScalar(), high.GetElement 1))

    /// Puts one value in every lane of a row.
    member _.Fill(row: int, value: float) : unit =
        let first = skip + row * Lanes.Count
        for i in 0 .. Lanes.Count - 1 do
            data[first + i] <- value

    /// Keeps only the first lane of each row, in an eighth of the memory. They are of no use until they are unfolded.
    member this.Fold() : unit =
        if data.Length > 0 then
            if kept.Length < count then
                kept <- Array.zeroCreate count
            for row in 0 .. count - 1 do
                kept[row] <- this[row, 0]
            data <- [||]

    /// Puts what was kept in every lane, if the rows are folded.
    member this.Unfold() : unit =
        if data.Length = 0 then
            data <- Array.zeroCreate<float>((count + 1) * Lanes.Count)
            skip <- toLine ()
            this.Broadcast(0, kept)

    /// Puts the values in every lane of consecutive rows.
    member this.Broadcast(row: int, values: float[]) : unit =
        for i in 0 .. values.Length - 1 do
            this.Fill(row + i, values[i])
