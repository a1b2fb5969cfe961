namespace Secular.Core

open System
open System.Threading
open Secular

/// One part of a divided run: the massive bodies and these particles, which have their places in the whole system.
/// It belongs to one thread at a time, and rests in between, as a population has hundreds of parts.
[<Sealed>]
type internal Part(particles: int[], staged: StagedRun) =
    /// When its last step began. After a resumption that is unknown until the next.
    let mutable began = 0.0
    let stepped = fun (step: Step) -> began <- step.Began
    let own = staged.Run.Setup.Hierarchy.Orbits |> Array.filter (fun orbit -> orbit.Mass = 0.0)

    let isEmptied () : bool = own.Length > 0 && staged.Run.Record.Retired.Count >= own.Length
    do staged.Run.Rest()

    member _.Particles: int[] = particles
    member _.Staged: StagedRun = staged
    member _.Run: Run = staged.Run

    /// Whether it had particles, and all have retired.
    member _.IsEmptied: bool = isEmptied ()

    /// The size of the energy against which its error is measured.
    member val Magnitude: float =
        match (if staged.Run.IsTorn then None else Some(staged.Run.Propagator.Save())) with
        | Some(MethodState.Secular state) -> state.Baseline.Magnitude
        | _ -> 0.0

    /// The size of the earliest time that it may still ask its leader about, once all parts have passed another.
    member _.Needs(time: float) : float =
        if isEmptied () && abs staged.Time < abs time then infinity else abs began

    /// Goes on until it has passed a time or ended, or is cancelled. The result is its work, in steps of one body.
    member _.Reach(time: float, token: CancellationToken) : float =
        let before = staged.Run.Propagator.Steps
        try
            while abs staged.Time < abs time
                  && staged.Run.Ending.IsNone
                  && not (isEmptied () || token.IsCancellationRequested) do
                staged.Advance stepped
        with :? OperationCanceledException when token.IsCancellationRequested ->
            staged.Run.IsTorn <- true
        staged.Run.Rest()
        float (staged.Run.Propagator.Steps - before) * float (max 1 own.Length)

    /// Its sample at a time, if it has a particle left then. If its massive bodies have stopped it, that is its last.
    member _.Observe(time: float) : Sample option =
        let sample =
            if abs time <= abs staged.Time then Some(staged.Observe time)
            elif isEmptied () then None
            else Some(staged.Observe staged.Time)
        staged.Run.Rest()
        sample
