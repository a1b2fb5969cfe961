namespace Secular.Core

open System
open MathNet.Numerics.Interpolation
open Secular

/// What can vary with time.
[<RequireQualifiedAccess>]
type internal Varying =
    | Mass
    | Radius
    | J2
    | K2
    | RotationPeriod
    | TimeLag
    | QualityFactor
    | Axis
    | DiscMass

/// A value and its rate at any time.
type internal Trend = float -> struct (float * float)

/// The course of one quantity through all its changes. It is monotone and smooth between two knots.
[<NoEquality; NoComparison>]
type internal Track = {
    Key: string
    /// The name of its body or disc.
    Owner: string
    Varying: Varying
    Knots: float[]
    Course: Trend
    /// The least and the greatest value at its knots.
    Range: float * float
    /// An exponential law's time scale; infinite without one.
    Timescale: float
} with

    member this.At(time: float) : float = let struct (value, _) = this.Course time in value
    member this.Rate(time: float) : float = let struct (_, rate) = this.Course time in rate
    member this.Largest: float = max (abs (fst this.Range)) (abs (snd this.Range))
    member this.Varies: bool = fst this.Range < snd this.Range

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Track =
    /// An exponential law has arrived, to rounding, after so many time scales.
    [<Literal>]
    let private Folds = 36.0

    let leaves: (string * Varying) list = [
        "mass", Varying.Mass
        "radius", Varying.Radius
        "j2", Varying.J2
        "k2", Varying.K2
        "rotation_period", Varying.RotationPeriod
        "time_lag", Varying.TimeLag
        "quality_factor", Varying.QualityFactor
        "a", Varying.Axis
    ]

    /// The owner and the quantity that a key names, if it is of a kind that can vary.
    let parse (star: string) (key: string) : (string * Varying) option =
        let last = key.LastIndexOf '.'
        let path, leaf = key[.. last - 1], key[last + 1 ..]

        match leaves |> List.tryFind (fst >> (=) leaf) |> Option.map snd with
        | Some varying when path = "star" && varying <> Varying.Axis -> Some(star, varying)
        | Some varying when path.StartsWith("body.", StringComparison.Ordinal) && path[5..] <> star ->
            Some(path[5..], varying)
        | Some Varying.Mass when path.StartsWith("disc.", StringComparison.Ordinal) -> Some(path[5..], Varying.DiscMass)
        | _ -> None

    /// From when until when a change acts.
    let span (change: ChangeData) : float * float =
        match change.Law with
        | ChangeLaw.Linear -> change.From, change.Ending
        | ChangeLaw.Exponential -> change.From, change.From + Folds * change.Ending
        | _ -> change.Times[0], Array.last change.Times

    /// Fritsch and Carlson's cubic has no extreme between two rows, so a positive table stays positive.
    let ofTable (table: ChangeData) : Trend =
        let first, last = span table

        // The library takes a slope under 1e-15 for none. A power of two makes every real one greater, without rounding.
        let scale = Math.ScaleB(1.0, 300)
        let scaled = Array.map ((*) scale) table.Values

        let curve: IInterpolation =
            if table.Times.Length < 3 then
                LinearSpline.InterpolateSorted(table.Times, scaled)
            else
                CubicSpline.InterpolatePchipSorted(table.Times, scaled)

        fun (time: float) ->
            if time < first then table.Values[0], 0.0
            elif time > last then Array.last table.Values, 0.0
            else curve.Interpolate time / scale, curve.Differentiate time / scale

    /// The course of a quantity that has a value at a time, and keeps in proportion to a drift.
    let private coasting (drift: Trend) (value: float) (since: float) : Trend =
        let struct (first, _) = drift since
        fun (time: float) -> let struct (own, rate) = drift time in value * (own / first), value * rate / first

    /// A law that follows an earlier course. An exponential one holds its value for good.
    let private after (drift: Trend) (earlier: Trend) (law: ChangeData) : Trend =
        let (from, until), struct (start, _) = span law, earlier law.From
        let later: Trend = if law.Law = ChangeLaw.Linear then coasting drift law.To until else fun _ -> law.To, 0.0

        fun (time: float) ->
            if time < from then
                earlier time
            elif time >= until then
                later time
            elif law.Law = ChangeLaw.Linear then
                let share = (time - from) / (until - from)
                (1.0 - share) * start + share * law.To, (law.To - start) / (until - from)
            else
                let folds = (time - from) / law.Ending
                let left = exp -folds
                left * start - Double.ExpM1(-folds) * law.To, (law.To - start) * left / law.Ending

    /// The track of one key's changes, from the value that is given. While none acts, it keeps in proportion to a drift.
    let create (owner: string, varying: Varying) (start: float) (drift: Trend) (changes: ChangeData[]) : Track =
        let laws, first = changes |> Array.sortBy _.From, changes[0]
        let isTable, ends = first.Law = ChangeLaw.Table, span >> fun (from, until) -> [| from; until |]
        let knots = if isTable then first.Times else Array.distinct (Array.collect ends laws)
        let course =
            if isTable then
                ofTable first
            else
                Array.fold (after drift) (coasting drift start 0.0) laws
        let values = knots |> Array.map (fun knot -> let struct (value, _) = course knot in value)
        {
            Key = first.Key
            Owner = owner
            Varying = varying
            Knots = knots
            Course = course
            Range = Array.min values, Array.max values
            Timescale =
                if (Array.last laws).Law = ChangeLaw.Exponential then
                    (Array.last laws).Ending
                else
                    infinity
        }

    /// The value at a time of a sum that has a first value, and of which some parts follow these tracks.
    let total (first: float) (parts: Track list) (time: float) : float =
        first + (parts |> List.sumBy (fun own -> own.At time - own.At 0.0))

    /// A figure with another value of one quantity. A period of rotation is left alone: a run's variables carry it.
    let setFigure (varying: Varying) (value: float) (figure: Figure) : Figure =
        match varying with
        | Varying.Radius -> { figure with Radius = Length.FromAu value }
        | Varying.J2 -> { figure with J2 = Nullable value }
        | Varying.K2 -> { figure with K2 = Nullable value }
        | Varying.TimeLag -> { figure with TimeLag = Nullable(Duration.FromYears value) }
        | _ -> figure

    /// What is left of a change for a run that starts at a time of this one, with its values times a factor.
    let resumed (time: float) (factor: float) (change: ChangeData) : ChangeData option =
        let moved = { change with From = max 0.0 (change.From - time); To = factor * change.To }

        match change.Law with
        | ChangeLaw.Table ->
            Some {
                change with
                    Times = change.Times |> Array.map (fun own -> own - time)
                    Values = change.Values |> Array.map ((*) factor)
            }
        | _ when snd (span change) <= time -> None
        | ChangeLaw.Linear -> Some { moved with Ending = change.Ending - time }
        | _ -> Some moved
