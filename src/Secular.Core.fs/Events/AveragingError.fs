/// What averaging leaves out of a pair's rates, and the warnings that follow from it.
module internal Secular.Core.AveragingError

open Secular

/// The estimated share of the rates beyond which a pair of second order is warned of. An error of that size in a
/// frequency moves an orbit by a tenth of its range within two periods.
[<Literal>]
let Tolerable = 0.015

let private text = Validation.text
/// What to do where averaging is in doubt, and where the orbits may not even last.
let confirm: string =
    "`secular calibrate` measures that error and may correct it; method = \"auto\" does so by itself."
let follow: string = "Use method = \"auto\", which hands over to N-body for as long as that is needed."

let private effect (error: float) : string =
    if error > 0.5 then
        "may govern their motion"
    else
        text $"may change their secular rates by {100.0 * error:F0}%% or a few times that"

let private resonant (p: int) (q: int) (offset: float) (error: float) (remedy: string) : WarningCode * string =
    let side = if offset > 0.0 then "wide of" else "inside"
    let place =
        if abs offset > 0.1 || q > 9 then
            "perturb each other strongly"
        else
            text $"are {100.0 * abs offset:F2}%% {side} the {p}:{q} resonance"
    WarningCode.NearResonance, $"{place}, and resonant terms {effect error}. Averaging leaves those out. {remedy}"

let private weak (error: float) (remedy: string) : WarningCode * string =
    WarningCode.WeakHierarchy,
    text
        $"are a weak hierarchy: averaging over the outer orbit may miss their rates by {100.0 * min error 1.0:F0}%%. {remedy}"

/// The part of Brown's term that a first-order model lacks: all of it, or about its square.
let private brownError (model: Model) (inner: OrbitConstants) (outer: OrbitConstants) (shape: Envelope) : float =
    pown (Brown.share inner outer shape.E') (if model.Brown then 2 else 1)

/// The estimate for a pair that is held to first order, in closed form.
let ofFirstOrder (model: Model) (inner: OrbitConstants) (outer: OrbitConstants) (shape: Envelope) : float =
    List.sumBy (fun (r: Resonances.Resonance) -> r.Effect) (Resonances.near inner outer shape)
    + brownError model inner outer shape

/// The code of each warning of such a pair, and its message from the names of the pair on.
let firstOrderDoubts
    (model: Model)
    (inner: OrbitConstants)
    (outer: OrbitConstants)
    (shape: Envelope)
    : (WarningCode * string) list = [
    let remedy, error =
        "Set brown = true or mass_order = 2, which add the next order.", brownError model inner outer shape
    for r in Option.toList (Resonances.strongest inner outer shape) do
        resonant r.P r.Q r.Offset r.Effect confirm
    if error > 0.05 then
        weak error (if model.Brown then confirm else $"{remedy} {confirm}")
]

/// The warning of a pair whose second-order term has been measured, if it needs one by a time.
let warning (time: float) (own: Correction) : Warning option =
    let (inner, outer), fit = own.Orbits, own.Fit

    let code, message =
        match fit.Harmonic with
        | _ when fit.IsDropped ->
            WarningCode.NearResonance,
            text
                $"come so near that softening leaves out their term of second order in the masses, which {effect fit.Remainder}. If their orbits stay apart, lower model.softening."
        | [| k; k' |] ->
            let common = Resonances.gcd (abs k) (abs k') |> max 1
            let p, q = abs k' / common, k / common
            let offset =
                fit.Motions[0] * inner.MeanMotion * float q / (fit.Motions[1] * outer.MeanMotion * float p) - 1.0
            if not (abs offset < 0.1) && inner.A <= outer.A / 3.0 then
                weak fit.Remainder confirm
            else
                resonant p q offset fit.Remainder confirm
        | _ when fit.IsCalibrated ->
            WarningCode.Calibration,
            text
                $"were calibrated on too short a span: their rates may still be {100.0 * fit.Remainder:F0}%% off. Calibrate again with a longer --span, or use method = \"auto\"."
        | _ ->
            WarningCode.NearResonance,
            $"come too close for the term of second order in the masses, which is left out. {follow}"

    if fit.Remainder > Tolerable then
        let plain = Warnings.ofPair code inner outer message
        Some(
            if time = 0.0 then
                plain
            else
                { plain with Message = text $"From t = {time:G4} yr {plain.Message}" }
        )
    else
        None
