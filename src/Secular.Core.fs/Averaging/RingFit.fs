namespace Secular.Core

open System
open Secular

/// A state of a pair, as a fit sees it.
[<NoComparison>]
type private RingSample = {
    State: float[]
    /// The polynomial's arguments, and the rates that each would give as an energy.
    Arguments: float[]
    Responses: float[][]
    /// The rates from rings.
    Exact: float[]
}

/// A level of the polynomial that meets the accuracy.
[<NoEquality; NoComparison>]
type private RingLevel = {
    Level: int
    /// The parameters before the coefficients.
    Leading: float[]
    Coefficients: float[]
    /// The states that were measured, and the coefficients and the error for other rates at them.
    States: float[][]
    Fit: float[][] -> float[] * float
}

/// Fitting a polynomial to a pair's rings, all over an envelope.
module internal RingFit =
    /// The states are measured in groups of this size. Some groups are kept from the fit, to try it.
    [<Literal>]
    let private Group = 16

    [<Literal>]
    let private Unseen = 3

    let private strides = [| 2.0; 3.0; 5.0; 7.0; 11.0 |] |> Array.map sqrt

    /// One of a sequence of states that fills an envelope, most densely near its edge, where a polynomial is worst.
    let private scattered (box: Envelope) (number: int) : float[] =
        let any (k: int) = float (number + 1) * strides[k] % 1.0
        let outward (k: int) = Double.SinPi(0.5 * any k)
        let least, most = acos box.CosHigh, acos box.CosLow
        let tilt = least + (most - least) * outward 2
        Envelope.state (box.E * outward 0) (box.E' * outward 1) (cos tilt) (360.0 * any 3) (360.0 * any 4)

    let private statesOf (box: Envelope) (group: int) : float[][] =
        if group = Unseen then
            [| yield! Envelope.corners box; Envelope.state box.E box.E' box.CosLow 90.0 270.0 |]
        else
            Array.init Group (fun i -> scattered box (group * Group + i))

    let private sample (couplings: float[]) (state: float[]) (values: float[]) (exact: float[]) : RingSample =
        let response (k: int) =
            Array.init exact.Length (fun i ->
                couplings[i / State.OrbitSize] * values[RingPolynomial.Arguments + k * exact.Length + i])
        {
            State = state
            Arguments = Array.take RingPolynomial.Arguments values
            Responses = Array.init RingPolynomial.Arguments response
            Exact = exact
        }

    /// The derivative of each monomial by each argument.
    let private slopes (basis: int[][]) (centre: float[]) (own: RingSample) : float[][] =
        Jit.optimise ()
        let count, most = RingPolynomial.Arguments, 9
        let powers, found = Array.create (count * most) 1.0, Array.init count (fun _ -> Array.zeroCreate basis.Length)
        for k in 0 .. count - 1 do
            for n in 1 .. most - 1 do
                powers[k * most + n] <- powers[k * most + n - 1] * (own.Arguments[k] - centre[k])
        for m in 0 .. basis.Length - 1 do
            let exponents = basis[m]
            for k in 0 .. count - 1 do
                if exponents[k] > 0 then
                    let mutable product = float exponents[k]
                    for i in 0 .. count - 1 do
                        product <- product * powers[i * most + exponents[i] - (if i = k then 1 else 0)]
                    found[k][m] <- product
        found

    /// The five components that fix all of a state's rates: those of e and e' in their planes, and the turn of the tilt.
    let private components (state: float[]) (rates: float[]) : float[] =
        let ahead = (rates[1] * state[5] - rates[2] * state[4]) / (State.j state 0).Norm
        [| rates[0]; ahead; rates[6]; rates[7]; rates[3] - rates[9] |]

    /// The weight of each component. Where one of e, e' and the tilt hardly moves, it counts for more than its size, so
    /// that its frequencies are right too.
    let private emphasis (samples: RingSample[]) : float[] =
        let all = samples |> Array.map (fun own -> components own.State own.Exact)
        let size (among: int list) =
            sqrt (all |> Array.sumBy (fun own -> among |> List.sumBy (fun i -> own[i] * own[i])))
        let sizes = Array.map size [| [ 0; 1 ]; [ 0; 1 ]; [ 2; 3 ]; [ 2; 3 ]; [ 4 ] |]
        sizes |> Array.map (fun own -> if own > 0.0 then max 1.0 (0.1 * Array.max sizes / own) else 0.0)

    /// The centre of each argument. Then, for any rates at the samples' states, the coefficients of a level and their
    /// largest error. The first groups are not fitted to.
    let private solver (level: int) (samples: RingSample[]) : float[] * (float[][] -> float[] * float) =
        let basis, weights = RingPolynomial.basis level, emphasis samples
        let mean (k: int) =
            if RingPolynomial.isOdd k then 0.0 else samples |> Array.averageBy _.Arguments[k]
        let centre = Array.init RingPolynomial.Arguments mean
        let gradients = Array.map (slopes basis centre) samples

        // As for the expansions, a twentieth of the largest rates stands for those that nearly vanish.
        let norms = samples |> Array.map (fun own -> Regression.norm own.Exact)
        let scales = Array.map (max (0.05 * Array.max norms)) norms
        let seen = [| Unseen * Group .. samples.Length - 1 |]

        let weighted (n: int) (rates: float[]) =
            components samples[n].State rates |> Array.mapi (fun i rate -> weights[i] / scales[n] * rate)

        let rows (n: int) =
            Array.map (weighted n) samples[n].Responses
            |> Array.transpose
            |> Array.map (fun responses -> Regression.combine responses gradients[n])

        let solve = Regression.solve 1e-12 (Array.collect rows seen)

        let fit (exact: float[][]) =
            let coefficients = solve (seen |> Array.collect (fun n -> weighted n exact[n]))
            let error (n: int) (own: RingSample) =
                let rates = Regression.combine (Array.map (Regression.dot coefficients) gradients[n]) own.Responses
                Regression.norm (Array.map2 (-) rates exact[n]) / scales[n]
            coefficients, Array.mapi error samples |> Array.fold max 0.0

        centre, fit

    /// The rates of a group of states, from the next rung of rings.
    let private measured
        (estimator: ErrorEstimator)
        (inner: OrbitConstants, outer: OrbitConstants)
        (points: int * int)
        (states: float[][])
        : float[][] =
        estimator.Load(inner, outer, states)
        estimator.Rates(defaultArg (QuadratureOrders.above points) points)

    /// The level, from a given one up, whose rates are within `allowed` of the rings' all over an envelope.
    let private search
        (estimator: ErrorEstimator)
        (inner: OrbitConstants, outer: OrbitConstants)
        (box: Envelope, points: int * int)
        (allowed: float)
        (from: int)
        : RingLevel option =
        let geometry = RingPolynomial.geometry (Envelope.isRetrograde box) inner outer
        let couplings, samples = [| inner.Coupling outer; outer.Coupling inner |], ResizeArray<RingSample>()
        let place (slot: int) (row: int) = State.row slot + row

        // Each level keeps the samples of those below it.
        let sampled (level: int) =
            while samples.Count < (Unseen + 1) * Group + 3 * (RingPolynomial.basis level).Length / 2 do
                let states = statesOf box (samples.Count / Group)
                let exact = measured estimator (inner, outer) points states
                let probed = Interpreter.runMany RingPolynomial.probe.Value geometry states place
                samples.AddRange(Array.map3 (sample couplings) states probed exact)
            samples.ToArray()

        let rec climb (level: int) : RingLevel option =
            if (RingPolynomial.basis level).Length > 2 * fst points * snd points then
                None
            else
                let all = sampled level
                let centre, fit = solver level all
                let coefficients, error = fit (Array.map _.Exact all)

                // A level seldom gains more than a factor of 4.
                let wanted = float level + max 1.0 (floor (log (error / allowed) / log 4.0))
                if error <= allowed then
                    Some {
                        Level = level
                        Leading = Array.append geometry centre
                        Coefficients = coefficients
                        States = Array.map _.State all
                        Fit = fit
                    }
                elif wanted <= float RingPolynomial.HighestLevel then
                    climb (int wanted)
                else
                    None

        climb from

    /// That level with its parameters. None if no level is that close, and much cheaper than rings of so many points.
    let find
        (estimator: ErrorEstimator)
        (orbits: OrbitConstants * OrbitConstants)
        (box: Envelope, points: int * int)
        (allowed: float)
        (from: int)
        : (int * float[]) option =
        search estimator orbits (box, points) allowed from
        |> Option.map (fun found -> found.Level, Array.append found.Leading found.Coefficients)

    /// The same for a drifting polynomial. A parabola in α is good to 3e-5, and a quartic to 1e-7.
    let findDrifting
        (estimator: ErrorEstimator)
        (inner: OrbitConstants, outer: OrbitConstants)
        (box: Envelope, points: int * int)
        (allowed: float)
        (from: int)
        : (int * float[]) option =
        let own = RingPolynomial.bare inner

        let extend (found: RingLevel) : (int * float[]) option =
            // With the inner orbit's rates taken at its first Λ, one design serves every α.
            let at (offset: float) =
                let moved = { own with A = own.A * (1.0 + offset * Fitted.reach own outer) }
                let action = moved.SpecificAction / own.SpecificAction
                Array.chunkBySize Group found.States
                |> Array.collect (measured estimator (moved, outer) points)
                |> Array.map (Array.mapi (fun i rate -> if i < State.OrbitSize then action * rate else rate))
                |> found.Fit

            let others = RingPolynomial.offsets[1 .. (if allowed > 6e-5 then 2 else 4)] |> Array.map at
            let coefficients = Array.append found.Coefficients (Array.collect fst others)

            if others |> Array.forall (fun (_, error) -> error <= 2.0 * allowed) then
                Some(found.Level, Array.append found.Leading (Array.map ((*) outer.A) coefficients))
            else
                None

        if Rings.isPlain allowed own outer && allowed > 1e-6 then
            search estimator (own, outer) (box, points) allowed from |> Option.bind extend
        else
            None
