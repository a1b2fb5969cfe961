namespace Secular.Files.Import;

/// <summary>The eccentricities. Drawn ones are bounded so that no member starts with crossed orbits.</summary>
internal static class Eccentricities
{
    /// <summary>Rayleigh scales: of close planets (Van Eylen and Albrecht 2015), and of those beyond 1 au.</summary>
    private const double CloseScale = 0.05, FarScale = 0.15;

    private const double Greatest = 0.9;

    public static void Fill(Draft draft)
    {
        draft.Bodies.ForEach(body => body.E = First(body));
        var pairs = Neighbours(draft.Bodies);
        if (draft.Listed.Rows > 0)
        {
            DropCrossedRows(draft, pairs);
        }
        else if (draft.Listed.Frame == Frame.Sky)
        {
            Loosen(draft, pairs);
        }

        // A planet may use a third of the gap to a neighbour, and half of that to the star. A companion may use more.
        var room = draft.Bodies.Select(_ => Greatest).ToArray();
        int[] innermost = [.. draft.Bodies.Index().DistinctBy(body => body.Item.Host).Select(body => body.Index)];
        var overlaps = new SortedSet<(int Inner, int Outer)>();
        foreach (int row in draft.Rows)
        {
            var axes = draft.Axes(row);
            foreach (var (i, j) in pairs)
            {
                double gap = Gap(draft, axes, i, j, row);
                if (gap <= 0)
                {
                    overlaps.Add((i, j));
                }

                double inner = Math.Min(gap / 3, axes[i].Most);
                double outer = draft.Bodies[j].Listed.Role == Role.Planet ? gap / 3 : 0.95 * (gap - inner);
                room[i] = Math.Min(room[i], gap <= 0 ? CloseScale : inner / axes[i].Most);
                room[j] = Math.Min(room[j], gap <= 0 ? CloseScale : outer / axes[j].Least);
            }

            foreach (int i in innermost)
            {
                var body = draft.Bodies[i];
                double clear = 1 - body.E.Least(row) - ((draft.HostRadius(body) ?? 0) / axes[i].Least);
                room[i] = Math.Min(room[i], Math.Max(1e-3, clear / 2));
            }
        }

        foreach (var (body, most) in draft.Bodies.Zip(room).Where(pair => pair.First.E.IsDrawn))
        {
            body.E = Bound(body.E, Math.Min(body.E.Min + most, Stable(draft, body)));
        }

        if (overlaps.Count > 0)
        {
            string names = Names.Some(
                overlaps.Select(pair => $"{draft.Bodies[pair.Inner].Name} and {draft.Bodies[pair.Outer].Name}"));
            draft.Overlap = $"\"crossing\" is left off: the listed orbits of {names} overlap in distance";
            draft.Warnings.Add(
                $"The orbits of {names} overlap in distance, so a crossing does not stop the run. Such bodies are "
                + "usually kept apart by a resonance, which a secular model lacks: do not trust their own evolution.");
        }
    }

    /// <summary>Warns of the pairs whose listed orbits are apart, but by less than three of their error bars.</summary>
    public static void WarnOfDrawnCrossings(Draft draft)
    {
        static double Bar(Law law) => law is { Shape: Shape.ErrorBars, Errors: var (_, plus) } ? plus : 0;
        static double Blur(DraftBody body) =>
            body.A * double.Hypot(Bar(body.E), (body.ByPeriod ? 2 / 3.0 : 1) * Bar(body.Size) / body.Size.Typical);

        string[] near =
        [
            .. from pair in Neighbours(draft.Bodies)
               let inner = draft.Bodies[pair.Inner]
               let outer = draft.Bodies[pair.Outer]
               let gap = (outer.A * (1 - outer.E.Typical)) - (inner.A * (1 + inner.E.Typical))
               where gap > 0 && gap < 3 * double.Hypot(Blur(inner), Blur(outer))
               select $"{inner.Name} and {outer.Name}",
        ];
        if (near is not [])
        {
            draft.Warnings.Add(
                $"Within three error bars the orbits of {Names.Some(near)} cross, so some members of a sweep will "
                + "start crossed. To leave those out, give the eccentricities a lower max.");
        }
    }

    private static Law First(DraftBody body) => body.Listed.E switch
    {
        { Value: 0, Rows: null, HasErrors: false } e =>
            Law.Of(e, "listed as 0 with no error bar, so perhaps only assumed"),
        { Value: not null } e => Law.Of(e),
        { Lower: > 0 and { } least } e =>
            Law.Uniform(least, e.Upper ?? Math.Max(least, Greatest), $"assumed: listed only as {e}"),
        { Upper: { } most } e => Unknown(body, most, e.Note ?? $"assumed: the upper limit is {Numbers.Rounded(most)}"),
        _ => Unknown(body, Greatest, "assumed: unknown"),
    };

    private static Law Unknown(DraftBody body, double most, string comment)
    {
        double scale = body.Listed.Transits || body.A < 1 ? CloseScale : FarScale;
        return most < 1e-6 ? new(Shape.Fixed, 0, 0, 0, comment)
            : body.Listed.Role != Role.Planet ? Law.Uniform(0, most, comment)
            : new(Shape.Rayleigh, 0, Math.Min(scale, Law.Rough(most / 2)), Math.Min(most, 4 * scale), comment);
    }

    private static Law Bound(Law law, double limit)
    {
        // Rounding must not raise the limit.
        double most = Math.Max(law.Min, Math.Min(limit, Law.Rough(limit * 0.995)));
        string comment = $"{law.Comment}; bounded to keep the orbits apart";
        return limit >= law.Max ? law
            : law.Shape == Shape.Uniform ? Law.Uniform(law.Min, most, comment)
            : law with { Typical = Math.Min(law.Typical, Law.Rough(most / 3)), Max = most, Comment = comment };
    }

    /// <summary>The largest eccentricity of an orbit that planets and moons would survive; at least 0.05.</summary>
    private static double Stable(Draft draft, DraftBody body)
    {
        double host = draft.HostMass(body).Typical, share = body.FamilyMass / (body.FamilyMass + host);
        var (least, most) = body.Range;

        // A moon stays within half of the Hill radius at its planet's pericentre.
        var limits = body.Listed.Role == Role.Planet
            ? body.Satellites.Select(moon => 1 - (2 * moon.Range.Most / Sizes.HillRadius(body, host)))
            : draft.Bodies.Where(other => other.Host == body.Host)
                .Where(other => other.Listed.Role == Role.Planet || other.A < body.A)
                .Select(planet => (Ratio: planet.A / (planet.A < body.A ? least : most), Share: share))
                .Concat(body.Satellites.Select(own => (Ratio: own.Range.Most / least, Share: 1 - share)))
                .Select(orbit => Estimates.StableBinaryEccentricity(orbit.Ratio, orbit.Share));
        return Math.Max(0.05, limits.Append(1).Min());
    }

    /// <summary>
    /// Each body with the next massive one of its host on either side. If none of these pairs overlaps, none does.
    /// </summary>
    private static List<(int Inner, int Outer)> Neighbours(List<DraftBody> bodies)
    {
        var pairs = new List<(int, int)>();
        foreach (var family in bodies.Index().GroupBy(body => body.Item.Host, body => body.Index))
        {
            int[] chain = [.. family];
            int last = -1;
            for (int j = 0; j < chain.Length; j++)
            {
                bool massive = bodies[chain[j]].Mass.Max > 0;
                int first = Math.Max(0, last), count = massive ? j - first : last < 0 ? 0 : 1;
                pairs.AddRange(Enumerable.Range(first, count).Select(i => (chain[i], chain[j])));
                last = massive ? j : last;
            }
        }

        return pairs;
    }

    /// <summary>From one apocentre to the next pericentre, in au, with drawn eccentricities at their least.</summary>
    private static double Gap(Draft draft, (double Least, double Most)[] axes, int inner, int outer, int row) =>
        (axes[outer].Least * (1 - draft.Bodies[outer].E.Least(row)))
        - (axes[inner].Most * (1 + draft.Bodies[inner].E.Least(row)));

    /// <summary>Where listed orbits cross, an eccentricity within three error bars of 0 is not believed.</summary>
    private static void Loosen(Draft draft, List<(int Inner, int Outer)> pairs)
    {
        var axes = draft.Axes(0);
        DraftBody[] loose =
        [
            .. pairs.Where(pair => Gap(draft, axes, pair.Inner, pair.Outer, 0) <= 0)
                .SelectMany(pair => new[] { draft.Bodies[pair.Inner], draft.Bodies[pair.Outer] }).Distinct()
                .Where(body => body.Listed.E is { Value: > 0 } e && !(e.Minus > 0 && e.Value > 3 * e.Minus)),
        ];
        foreach (var body in loose)
        {
            body.E =
                Unknown(body, body.E.Max, $"assumed: the listed {body.Listed.E} is uncertain and makes orbits cross");
        }

        if (loose is not [])
        {
            draft.Warnings.Add(
                "The listed eccentricities make orbits cross: "
                + $"{Names.Some(loose.Select(b => $"{b.Name} ({b.Listed.E})"))}. "
                + "None of these is known to be three error bars from 0, so smaller ones are drawn.");
        }
    }

    private static void DropCrossedRows(Draft draft, List<(int Inner, int Outer)> pairs)
    {
        int[] apart = Array.FindAll(
            draft.Rows, row => draft.Axes(row) is var axes
                && pairs.TrueForAll(p => Gap(draft, axes, p.Inner, p.Outer, row) > 0));
        if (apart.Length > 0 && apart.Length < draft.Rows.Length)
        {
            draft.Warnings.Add(
                $"Left out, as their orbits start crossed: {draft.Rows.Length - apart.Length} of {draft.Rows.Length} "
                + "rows.");
            draft.Rows = apart;
        }
    }
}
