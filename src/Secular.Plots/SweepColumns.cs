using Secular.Files;

namespace Secular.Plots;

/// <summary>The columns of an open sweep, as pictures need them.</summary>
internal sealed class SweepColumns
{
    public const string Survival = "survival_time";
    private const int MostColumns = 8;

    private readonly SweepTable table;
    private readonly IReadOnlyList<string> bodies;

    /// <summary>The draws come before the column t, and the results after it.</summary>
    private readonly HashSet<string> drawn;

    public SweepColumns(SweepTable table, IReadOnlyList<string> bodies)
    {
        this.table = table;
        drawn = [.. table.Columns.Select(column => column.Name).TakeWhile(name => name != "t")];
        string[] all =
        [
            .. table.Columns.Where(column => ColumnNames.Leaf(column.Name) == "e_max")
                .Select(column => ColumnNames.Owner(column.Name)),
        ];
        this.bodies = [.. Population.Chosen(all, bodies, "the sweep")];
    }

    public GridAxis[] Grids => [.. table.Grids];

    public Fates Fates => field ??= new(table, bodies);

    /// <summary>A column, or the difference of two. A member that failed has its draws, but no results.</summary>
    public Ruler RulerOf(string text)
    {
        var choice = table.Columns.Any(column => column.Name == text) ? new(text, [text]) : ColumnChoice.Parse(text);
        var first = Single(choice.Names[0]);
        return choice.Names is [_, var second]
            ? choice.Named(first with { Values = [.. first.Values.Zip(Single(second).Values, (x, y) => x - y)] })
            : first;
    }

    /// <summary>The main results that differ between members.</summary>
    public string[] Headlines()
    {
        // What belongs to no one body comes first, so that a crowd of bodies does not push it off the page.
        string[] names =
        [
            .. table.Columns.Where(column => column.Headline).Select(column => column.Name)
                .Where(name => bodies is [] || !name.Contains('.') || bodies.Contains(ColumnNames.Owner(name)))
                .OrderBy(name => name.EndsWith(".e_max", StringComparison.Ordinal)),
        ];
        string[] fates = Fates.Kinds.Length > 1 ? [SweepNames.Outcome] : [];
        string[] varying =
        [
            .. fates,
            .. names.Where(name => ColumnNames.Leaf(name) is not ("t" or "t_retired")).Prepend(Survival)
                .Where(name => Varies(Single(name).Values)).Take(MostColumns - fates.Length),
        ];
        return varying is [] ? names[^1..] : varying;
    }

    /// <summary>The sides of a map; null unless the sweep has two grids, and its rows still follow them.</summary>
    public (MapSide Across, MapSide Up)? Sides() =>
        Grids is [var slow, var fast] && table.IsInOrder
        && Grids.All(grid => table.Numbers(grid.Key).All(double.IsFinite))
            ? (Along(slow, fast.Steps), Along(fast, 1))
            : null;

    private static bool Varies(double[] values) =>
        Quantiles.Sorted(values) is [var least, .., var greatest] && greatest - least > 1e-9 * Math.Abs(greatest);

    private Ruler Single(string name)
    {
        if (name is Survival or SweepNames.Member)
        {
            return Ruler.Of(name, name == Survival ? Fates.SurvivalTimes : table.Numbers(name));
        }

        var column = Find(name);
        bool isDrawn = drawn.Contains(name);
        var ruler = Ruler.Of(name, isDrawn ? table.Numbers(name) : table.Results(name)) with { Unit = column.Unit };
        bool isEven = Grids.Any(grid => grid.Key == name && !grid.Logarithmic) || column.Unit == "deg";
        return ruler with
        {
            Words = ColumnNames.Of(name, Adjective(name, isDrawn))
                + (column.RelativeTo is { } plane ? $" relative to {plane}" : ""),
            Scale = isEven ? AxisScale.Linear : ruler.Scale,
            Cut = isDrawn ? null : ruler.Cut,
        };
    }

    /// <summary>Tells a quantity's first value from its last.</summary>
    private static string Adjective(string name, bool isDrawn)
    {
        string leaf = ColumnNames.Leaf(name);
        bool evolves = leaf is "a" or "e" or "inclination" or "node" or "argument_of_pericenter" or "period"
            or "longitude_of_pericenter" or "rotation_period" or "obliquity" or ['e' or 'j' or 's', 'x' or 'y' or 'z'];
        return isDrawn ? (evolves && name.Split('.')[0] is "body" or "star" ? "initial" : "")
            : leaf == "mutual_inclination" ? "initial"
            : evolves || name == "t" || name.EndsWith(".final", StringComparison.Ordinal) ? "final"
            : "";
    }

    private SweepColumn Find(string name) =>
        table.Columns.FirstOrDefault(column => column.Name == name) ?? throw PictureOptions.Refusal(
            "column",
            $"the sweep has no column of numbers \"{name}\""
            + Words.Hint(name, table.Columns.Select(column => column.Name).Append(Survival), "columns"));

    private MapSide Along(GridAxis grid, int stride)
    {
        var names = Single(grid.Key);
        double[] values = names.Values;
        int seen = Math.Min(grid.Steps - 1, (values.Length - 1) / stride);

        // A sweep of fewer members than its grids has not reached the last value.
        double first = values[0], reached = values[seen * stride], stretch = (grid.Steps - 1.0) / Math.Max(1, seen);
        double last =
            grid.Logarithmic ? first * Math.Pow(reached / first, stretch) : first + ((reached - first) * stretch);
        return new(new(names.Words, first, last, grid.Steps, grid.Logarithmic), names);
    }
}
