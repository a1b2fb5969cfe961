/// What changes with time do to the variables. An orbit that slowly loses mass, in all directions alike, keeps its
/// shape and its a (M + m) (Jeans 1924, MNRAS 85, 2). That holds while the mass changes little within one turn. A law
/// for a semimajor axis takes the place of that while it acts, and a law for a period of rotation changes the spin's rate.
module internal Secular.Core.Adiabatic

open Secular

/// The parameter is (da/dt)/a. The torque keeps e and j as they are.
let private expansion: DecayTemplate = {
    Orbit = Some { E = VectorExpr.Zero; Torque = parameter 0 / 2.0 * Given.orbit.J; A = parameter 0 }
    Spin = None
    KeepsMomentum = false
}

/// The parameter is (dω/dt)/ω.
let private spinUp: DecayTemplate = {
    Orbit = None
    Spin = Some(parameter 0 * Given.rotation * Given.axis)
    KeepsMomentum = false
}

let isExpansion (term: DissipativeTerm) : bool = term.Rates = expansion

/// Whether a term moves its orbit in a way that the changes with time do not foretell.
let isDrag (term: DissipativeTerm) : bool = term.Rates.Orbit.IsSome && not (isExpansion term)

/// The a that the changes alone have given an orbit at a hierarchy's time, over its first.
let stretch (first: Hierarchy) (now: Hierarchy) (orbit: int) : float =
    match first.TrackOf(orbit, Varying.Axis) with
    | Some track -> track.At now.Time / track.At 0.0
    | None -> first.Orbits[orbit].Mu / now.Orbits[orbit].Mu

let terms (_: Model) (hierarchy: Hierarchy) : DissipativeTerm list = [
    if hierarchy.Tracks.Length > 0 then
        let time, held = hierarchy.Time, hierarchy.MassTracks()
        let growth (track: Track) = track.Rate time / track.At time

        for orbit in hierarchy.Orbits do
            match hierarchy.TrackOf(orbit.Index, Varying.Axis), held orbit.Index with
            | Some track, _ -> DissipativeTerm(track.Key, expansion, orbit.Index, None, [| growth track |])
            | None, [] -> ()
            | None, masses ->
                let loss = -(masses |> List.sumBy _.Rate(time)) / orbit.Total.Suns
                DissipativeTerm(masses.Head.Key, expansion, orbit.Index, None, [| loss |])

        for spin in hierarchy.Spins |> Array.filter _.IsBody do
            for track in Option.toList (hierarchy.TrackOf(spin.Owner, Varying.RotationPeriod)) do
                DissipativeTerm(track.Key, spinUp, 0, Some spin, [| -(growth track) |])
]
