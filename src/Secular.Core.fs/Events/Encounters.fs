/// When the orbits cannot be averaged against what surrounds them: passing stars, the Galaxy and heavy discs.
module internal Secular.Core.Encounters

open Secular

/// An orbit at the scale that it has in a state, and its apocentre.
let private present (hierarchy: Hierarchy) (state: float[]) (index: int) : OrbitConstants * float =
    let orbit = hierarchy.Orbits[index].At state[State.scaleRow hierarchy index]
    orbit, orbit.A * (1.0 + (State.e state index).Norm)

/// Why a flyby is too close, too fast or too strong for an orbit.
let private cause (accuracy: float) (path: Hyperbola) (orbit: OrbitConstants, apocenter: float) : string option =
    let q = path.Flyby.Pericenter.Au
    let passage = q / path.Speed q
    let angle, strength =
        orbit.MeanMotion * passage, Constants.G * path.Flyby.Mass.Suns * passage / (pown q 3 * orbit.MeanMotion)

    if strength < 0.01 * accuracy && apocenter < q then
        None
    elif apocenter > 0.25 * q then
        Some(
            Validation.text
                $"comes within {q / apocenter:G2} times the apocentre of \"{orbit.Name}\", and averaging needs 4"
        )
    elif angle < 15.0 then
        Some(Validation.text $"passes while \"{orbit.Name}\" moves by {angle:G2} radians, and averaging needs 15")
    elif strength > 0.02 then
        Some(
            Validation.text
                $"turns the orbit of \"{orbit.Name}\" by about {strength:G2} radians, so its effect of second order matters"
        )
    else
        None

let private ofFlyby (accuracy: float) (path: Hyperbola) (orbit: OrbitConstants * float) : Warning list = [
    for own in Option.toList (cause accuracy path orbit) do
        Warnings.create WarningCode.CloseFlyby [ (fst orbit).Name ]
        <| Validation.text
            $"At t = {path.Flyby.Time.Years:G6} yr the flyby \"{path.Flyby.Name}\" {own}. Use method = \"auto\", which follows it by N-body."
]

/// A flyby's torque on a disc is a quadrupole's, and leaves the disc flat and whole.
let private onDiscs (hierarchy: Hierarchy) (path: Hyperbola) : Warning list = [
    for spin in hierarchy.Spins do
        for disc, _ in Option.toList spin.Disc do
            let ratio = path.Flyby.Pericenter.Au / disc.Outer.Au
            // A disc that has all but dispersed no longer matters.
            let most = hierarchy.Tracks |> Array.tryFind (fun own -> own.Varying.IsDiscMass && own.Owner = disc.Name)
            if ratio < 4.0 && spin.Mass > 1e-3 * (most |> Option.fold (fun _ own -> own.Largest) 0.0) then
                Warnings.general WarningCode.CloseFlyby
                <| Validation.text
                    $"At t = {path.Flyby.Time.Years:G6} yr the flyby \"{path.Flyby.Name}\" comes within {ratio:G2} times the outer radius of the disc \"{disc.Name}\", and its torque needs 4. So near a star would warp the disc or cut it off; give the disc a smaller outer radius."
]

/// The warnings of the flybys that are near at a time: within 30 times their pericentre or an orbit's size.
let near (setup: Setup) (isRetired: int -> bool) (time: float) (state: float[]) : Warning list = [
    for path in setup.Hierarchy.Flybys do
        if path.Acts(time, 0.0) then
            let hierarchy, distance = Hierarchy.aged time setup.Hierarchy, (path.At time).Norm
            for index in Seq.filter (isRetired >> not) (Seq.init hierarchy.Orbits.Length id) do
                let orbit = present hierarchy state index
                if distance < 30.0 * max path.Flyby.Pericenter.Au (snd orbit) then
                    yield! ofFlyby setup.Model.Accuracy path orbit
]

/// The warnings of every flyby in a run, for the orbits that a state has, as the changes would leave them.
let foreseen (setup: Setup) (state: float[]) : Warning list = [
    let first, duration = setup.Hierarchy, setup.Run.Duration.Years
    for path in first.Flybys do
        let time = path.Flyby.Time.Years
        if time * duration >= 0.0 && abs time <= abs duration then
            let met = Hierarchy.aged time first
            yield! onDiscs met path
            for orbit in met.At(Adiabatic.stretch first met >> sqrt).Orbits do
                yield! ofFlyby setup.Model.Accuracy path (orbit, orbit.A * (1.0 + (State.e state orbit.Index).Norm))
]

/// The warnings of orbits that the Galaxy pulls too strongly, and of discs that are too heavy.
let lasting (hierarchy: Hierarchy) (isRetired: int -> bool) (state: float[]) : Warning list = [
    for galaxy in Option.toList hierarchy.Additions.Galaxy do
        for index in Seq.filter (isRetired >> not) (Seq.init hierarchy.Orbits.Length id) do
            let orbit, _ = present hierarchy state index
            let share = GalacticTide.stiffness galaxy / pown orbit.MeanMotion 2
            if share > 0.01 then
                Warnings.create WarningCode.WeakHierarchy [ orbit.Name ]
                <| Validation.text
                    $"The Galactic tide on \"{orbit.Name}\" is {share:G2} of its host's pull, so its orbit changes much within one turn. Use method = \"auto\" or \"n-body\"."

    for spin in hierarchy.Spins do
        for disc, central in Option.toList spin.Disc do
            if spin.Mass > 0.1 * central * (1.0 + 1e-9) then
                Warnings.general WarningCode.Unphysical
                <| Validation.text
                    $"The disc \"{disc.Name}\" has {spin.Mass / central:G2} of the mass that it goes around. Its pull is of first order in that ratio, and leaves the periods as they are."
]

/// N-body keeps a passing star on its hyperbola, which a heavy orbit close to its path would bend.
let ofNBody (hierarchy: Hierarchy) (state: float[]) : Warning list = [
    for path in hierarchy.Flybys do
        for orbit, apocenter in Seq.init hierarchy.Orbits.Length (present hierarchy state) do
            if orbit.Recoil > 0.01 && apocenter > 0.25 * path.Flyby.Pericenter.Au then
                Warnings.create WarningCode.CloseFlyby [ orbit.Name ]
                <| $"The flyby \"{path.Flyby.Name}\" keeps to its hyperbola, although it passes so near the orbit of \"{orbit.Name}\" that this would deflect it. The encounter is only approximate."
]
