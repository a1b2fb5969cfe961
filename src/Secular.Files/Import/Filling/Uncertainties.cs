namespace Secular.Files.Import;

/// <summary>
/// Turns listed error bars into distributions, after the gaps are filled from the best values. They are cut only where
/// a value would be impossible, so a member may start with crossed orbits.
/// </summary>
internal static class Uncertainties
{
    private const double GreatestEccentricity = 0.99;

    /// <summary>The degrees from face-on within which M sin i would give no useful mass.</summary>
    private const double FaceOn = 1;

    public static void Fill(Draft draft)
    {
        double edge = draft.Bodies.Exists(body => body.IsMinimumMass) ? FaceOn : 0;
        draft.StarMass = Drawn(draft.StarMass, 0);
        draft.StarRadius = draft.StarRadius is { } size ? Drawn(size, 0) : null;
        foreach (var body in draft.Bodies)
        {
            HoldLongitude(body);
            (body.Mass, body.Size) = (Drawn(body.Mass, 0), Drawn(body.Size, 0));
            body.Radius = body.Radius is { } radius ? Drawn(radius, 0) : null;
            body.E = Drawn(body.E, 0, GreatestEccentricity);
            body.Inclination = draft.Listed.Frame == Frame.Sky ? Drawn(body.Inclination, edge, 180 - edge) : Drawn(body.Inclination);
            (body.Node, body.Apse, body.Phase) = (Drawn(body.Node), Drawn(body.Apse), Drawn(body.Phase));
        }

        foreach (var body in draft.Bodies)
        {
            body.Inclination = Following(body.Inclination, "inclination", body.TiltGuide, guide => guide.Inclination);
            body.Node = Following(body.Node, "node", body.NodeGuide, guide => guide.Node);
        }

        Eccentricities.WarnOfDrawnCrossings(draft);
        if (!draft.HasErrorBars)
        {
            draft.Warnings.Add(draft.Listed.Rows > 0
                ? "--uncertainties changes nothing here: a chain's rows carry its uncertainties already."
                : "--uncertainties changes nothing here: the file lists no error bars for this system.");
        }
    }

    /// <summary>A value with error bars as their law. A bound that the value itself lies beyond gives way.</summary>
    private static Law Drawn(Law law, double least = double.NegativeInfinity, double most = double.PositiveInfinity)
    {
        if (law is not { Shape: Shape.Fixed, Errors: var (minus, plus), Typical: var value })
        {
            return law;
        }

        // On a bound, as with e = 0, the bar that points inward makes half of a normal law.
        var bars = value == least ? (plus, plus) : value == most ? (minus, minus) : (minus, plus);
        return bars == (0, 0) ? law
            : law with { Shape = Shape.ErrorBars, Errors = bars, Min = Math.Min(least, value), Max = Math.Max(most, value) };
    }

    /// <summary>A listed time fixes the mean longitude, however poorly the pericentre is known.</summary>
    private static void HoldLongitude(DraftBody body)
    {
        if (body is { ByLongitude: false, Phase.Shape: Shape.Fixed, Listed: { Longitude: null, MeanAnomaly: null } }
            && body.Node.Shape != Shape.Uniform && IsWide(body.Apse))
        {
            double longitude = Timing.Tidy(body.Node.Typical + body.Apse.Typical + body.Phase.Typical);
            body.Phase = (body.Phase with { Min = longitude, Typical = longitude, Max = longitude })
                .Noting("as a longitude, which does not err with the pericentre");
            body.ByLongitude = true;
        }
    }

    /// <summary>An unknown angle stays with its neighbour's, or that one's errors would become a mutual inclination.</summary>
    private static Law Following(Law own, string key, DraftBody? guide, Func<DraftBody, Law> angle) =>
        guide is not null && angle(guide) is { Shape: Shape.ErrorBars } law && IsWide(law)
            ? own with { Shape = Shape.SameAs, Source = $"body.{guide.Name}.{key}" }
            : own;

    private static bool IsWide(Law angle) => angle.Errors is var (minus, plus) && Math.Max(minus, plus) > Orientations.Scatter;
}
