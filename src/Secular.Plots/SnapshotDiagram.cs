using ScottPlot;

namespace Secular.Plots;

/// <summary>The picture of all bodies at one time.</summary>
public static class SnapshotDiagram
{
    /// <summary>A population of more than this is drawn as dots, and a smaller one as ellipses.</summary>
    private const int MostEllipses = 300;
    private const int MostSingles = 21, Dots = 30_000, EllipsePoints = 128;

    /// <summary>
    /// The eccentricity, inclination and longitude of pericentre of each body against its semimajor axis, and the
    /// orbits from above and from the side. Each orbit is drawn about the origin, whatever its host.
    /// </summary>
    /// <param name="sample">The bodies. Those named NAME-0 onward are one population.</param>
    /// <param name="title">The heading, to which the time is added; may be empty.</param>
    /// <exception cref="InvalidInputException">No body has an ellipse with a known semimajor axis.</exception>
    public static Diagram ToDiagram(this Sample sample, string title = "")
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(title);
        return Draw(sample, sample, title);
    }

    /// <summary>The same with the groups and colours of a run's first sample, however many bodies are left.</summary>
    internal static Diagram Draw(Sample sample, Sample first, string title)
    {
        OrbitState[] bound = [.. sample.Orbits.Where(orbit => orbit.A.Au > 0 && orbit.Eccentricity < 1)];
        if (bound is [])
        {
            throw PictureOptions.Refusal(
                "at", $"at {Heading("", sample.Time)} no body is in a bound orbit whose semimajor axis is known");
        }

        var groups = Groups(bound, first);
        string lost = bound.Length < sample.Orbits.Length ? $" ({sample.Orbits.Length - bound.Length} not drawn)" : "";
        Tile[] tiles =
        [
            Elements(groups, "e", orbit => orbit.Eccentricity) with
            {
                Entries = [.. groups.Select(group => new LegendEntry(group.Label, group.Pen, IsDot: true))],
                IsStacked = true,
            },
            Elements(groups, "inclination", orbit => orbit.Inclination.Degrees) with
            {
                Cell = (0, 1, 1),
                IsStacked = true,
            },
            Elements(groups, "longitude_of_pericenter", Longitude) with { Cell = (0, 2, 1) },
            .. Views(groups, LineOfNodes(bound)),
        ];
        return new(Heading(title, sample.Time) + lost, tiles, 550, 260);
    }

    /// <summary>A title with a time after it.</summary>
    internal static string Heading(string title, Duration time)
    {
        var (years, unit) = Axis.TimeUnit(Math.Abs(time.Years));
        return FormattableString.Invariant($"{title}{(title == "" ? "" : ", ")}t = {time.Years / years:G5} {unit}");
    }

    /// <summary>The place on an orbit at an eccentric anomaly, in au.</summary>
    internal static Vector3D Position(OrbitState orbit, double anomaly)
    {
        var apse = orbit.Eccentricity > 1e-9 ? orbit.E / orbit.Eccentricity : new(orbit.Node.Cos, orbit.Node.Sin, 0);
        var (sine, cosine) = Math.SinCos(anomaly);
        return orbit.A.Au * (((cosine - orbit.Eccentricity) * apse) + (sine * orbit.J.Cross(apse)));
    }

    /// <summary>The longitude, from 0 to 180° in steps of 5°, along which the orbits' tilts show best.</summary>
    internal static Angle LineOfNodes(OrbitState[] orbits)
    {
        double sine = orbits.Sum(orbit => -2 * orbit.J.X * orbit.J.Y);
        double cosine = orbits.Sum(orbit => (orbit.J.Y * orbit.J.Y) - (orbit.J.X * orbit.J.X));
        return Angle.FromDegrees(((5 * Math.Round(double.Atan2Pi(sine, cosine) * 90 / 5)) + 180) % 180);
    }

    private static double Longitude(OrbitState orbit) =>
        orbit.Eccentricity > 1e-9 ? orbit.LongitudeOfPericenter.Degrees : double.NaN;

    private static Group[] Groups(OrbitState[] orbits, Sample first)
    {
        var named = orbits.ToDictionary(orbit => orbit.Name);
        string[] Left(string[] names) => Array.FindAll(names, named.ContainsKey);

        var (singles, populations) = Population.Among(first);
        if (singles.Length > MostSingles)
        {
            (singles, populations) = ([], [.. populations, new(populations is [] ? "all" : "others", singles)]);
        }

        var groups = populations.Select(own => own with { Members = Left(own.Members) })
            .Select(own => (own.Label, own.Members))
            .Concat(singles.Select(name => (Label: name, Members: Left([name]))))
            .Select((own, k) => new Group(own.Label, [.. own.Members.Select(name => named[name])], Pen.For(k)));
        return [.. groups.Where(group => group.Orbits is not [])];
    }

    private static Tile Elements(Group[] groups, string key, Func<OrbitState, double> value)
    {
        OrbitState[] all = [.. groups.SelectMany(group => group.Orbits)];
        var up = Ruler.Of(key, [.. all.Select(value)]);
        return new(
            Ruler.Of("a", [.. all.Select(orbit => orbit.A.Au)]),
            up with { Values = up.Cut is { } cut ? [cut, cut + 359] : [.. up.Values, 0] },
            easel => Array.ForEach(groups, group =>
            {
                if (group.Orbits is [var only])
                {
                    easel.Marker(only.A.Au, value(only), group.Pen.Color);
                }
                else
                {
                    easel.Crowd(group.Orbits.Select(orbit => (orbit.A.Au, value(orbit))), group.Pen.Color);
                }
            }));
    }

    private static Tile[] Views(Group[] groups, Angle sight)
    {
        var traces = Array.ConvertAll(groups, Trace);

        // A distant companion would shrink a population to a speck, and so would a few of its own members.
        var parts = groups.Zip(traces).ToLookup(pair => pair.First.Orbits.Length > 1, pair => pair.Second);
        Vector3D[] crowd = [.. parts[true].SelectMany(trace => trace).SelectMany(points => points)];
        double reach = 5 * Quantiles.At(Quantiles.Sorted(crowd.Select(r => r.Norm)), 0.99);
        var ellipses = parts[false].Select(trace => trace[0]);
        Vector3D[] near = [.. ellipses.Where(ellipse => !ellipse.Any(r => r.Norm > reach)).SelectMany(r => r)];

        Ruler Along(string key, string words, Func<Vector3D, double> part, double least = 0)
        {
            double[] sorted = Quantiles.Sorted(crowd.Select(part));
            double[] ends = [Quantiles.At(sorted, 0.002), Quantiles.At(sorted, 0.998), -least, least];
            return new(key, words, Quantiles.Sorted(ends.Concat(near.Select(part))), Unit: "au");
        }

        Tile View(Ruler across, Ruler up, Func<Vector3D, (double, double)> project) => new(across, up, easel =>
        {
            easel.Plot.HideGrid();
            foreach (var (group, trace) in groups.Zip(traces))
            {
                if (group.Orbits.Length > MostEllipses)
                {
                    easel.Crowd(trace.SelectMany(points => points).Select(project), group.Pen.Color);
                    continue;
                }

                double ink = Math.Clamp(3 / Math.Sqrt(group.Orbits.Length), 0, 1);
                var pen = ink == 1 ? group.Pen : new() { Color = group.Pen.Color.WithAlpha(ink), Width = 0.8f };
                Array.ForEach(trace, ellipse => easel.Line(ellipse.Select(project), pen));
            }

            easel.Dots([(0, 0)], Colors.Black, 2);
        });

        double Sideways(Vector3D r) => (r.Y * sight.Cos) - (r.X * sight.Sin);
        var side = Along("across", "Distance across the line of sight", Sideways);
        var height = Along("height", "z", r => r.Z, 0.002 * side.Values.Max());
        return
        [
            View(Along("above.x", "x", r => r.X), Along("above.y", "y", r => r.Y), r => (r.X, r.Y)) with
            {
                Title = "From above",
                IsSquare = true,
                Cell = (1, 0, 2),
            },
            View(side, height, r => (Sideways(r), r.Z)) with
            {
                Title = $"From the side, at longitude {Axis.Text(sight.Degrees)}°; z has its own scale",
                Cell = (1, 2, 1),
            },
        ];
    }

    /// <summary>Each orbit as an ellipse, or in a crowd as a few places that are spread evenly in time.</summary>
    private static Vector3D[][] Trace(Group group)
    {
        int count = group.Orbits.Length, each = Math.Max(1, Dots / count);
        var phases = new Random(1);
        Vector3D[] Places(OrbitState orbit) => count <= MostEllipses
            ? [.. Enumerable.Range(0, EllipsePoints + 1).Select(k => Position(orbit, Math.Tau * k / EllipsePoints))]
            : [.. Enumerable.Range(0, each).Select(_ => Position(orbit, Anomaly(orbit.Eccentricity, phases)))];
        return Array.ConvertAll(group.Orbits, Places);
    }

    /// <summary>An eccentric anomaly at a random time: its density is proportional to 1 − e cos E.</summary>
    private static double Anomaly(double e, Random random)
    {
        double anomaly = Math.Tau * random.NextDouble();
        return 2 * random.NextDouble() < 1 - (e * Math.Cos(anomaly)) ? anomaly : Math.PI - anomaly;
    }

    private sealed record Group(string Label, OrbitState[] Orbits, LineStyle Pen);
}
