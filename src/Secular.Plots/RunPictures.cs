using Secular.Files;

namespace Secular.Plots;

/// <summary>The pictures of a run's saved table. Each call reads the table again.</summary>
/// <param name="path">The CSV or Parquet file.</param>
public sealed class RunPictures(string path)
{
    private readonly string path = path ?? throw new ArgumentNullException(nameof(path));
    private readonly List<Warning> warnings = [];

    /// <summary>The heading; the file's name if null.</summary>
    public string? Title { get; init; }

    /// <summary>The bodies and populations to draw; all if it is empty.</summary>
    public IReadOnlyList<string> Bodies { get; init; } = [];

    /// <summary>Cancels the reading.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>What the last call assumed or left out.</summary>
    public IReadOnlyList<Warning> Warnings => warnings;

    private string Heading => Title ?? Path.GetFileName(path);

    /// <summary>The run through time, as <see cref="RunChart"/> draws it.</summary>
    /// <exception cref="InvalidInputException">A body is unknown, or the table has none of the quantities.</exception>
    public Chart History(Panels panels = Panels.All, bool logarithmicTime = false)
    {
        var chart = new RunChart(Heading, panels) { HasLogarithmicTime = logarithmicTime };
        foreach (var sample in Samples())
        {
            chart.Add(sample);
        }

        return !chart.IsEmpty ? chart.Chart
            : throw PictureOptions.Refusal("panels", $"{path} has nothing to draw in them");
    }

    /// <summary>All bodies at the sample nearest to a time, as <see cref="SnapshotDiagram"/> draws them.</summary>
    /// <param name="at">The time; the run's end if null.</param>
    /// <exception cref="InvalidFileException">The time lies outside the run.</exception>
    public Diagram Snapshot(Duration? at = null)
    {
        var (first, sample) = SampleAt(at);
        return SnapshotDiagram.Draw(sample, first, Heading);
    }

    /// <summary>One column against another. Either may be a difference, such as <c>b.node - c.node</c>.</summary>
    /// <param name="x">The horizontal column. A population's name in place of a body's gives all its members.</param>
    /// <param name="y">The vertical column.</param>
    /// <exception cref="InvalidFileException">The table has no such column.</exception>
    public Diagram Against(string x, string y)
    {
        var traces = new RunTraces(ColumnChoice.Parse(x), ColumnChoice.Parse(y), Samples().First());
        using var rows = traces.Stored is [] ? null : ResultTable.ReadColumns(path, traces.Stored).GetEnumerator();
        foreach (var sample in Samples())
        {
            traces.Add(sample, rows?.MoveNext() is true ? rows.Current : []);
        }

        // A column's checksum is tested after its last row.
        rows?.MoveNext();
        return Diagram.InRows(Heading, [traces.ToTile()]);
    }

    /// <summary>The same at the sample nearest to a time, or if that is null, at the run's end.</summary>
    /// <exception cref="InvalidFileException">The time lies outside the run, or there is no such column.</exception>
    public Diagram AgainstAt(string x, string y, Duration? at = null)
    {
        var (_, sample) = SampleAt(at);
        var traces = new RunTraces(ColumnChoice.Parse(x), ColumnChoice.Parse(y), sample);
        var rows = traces.Stored is [] ? [] : ResultTable.ReadColumns(path, [.. traces.Stored, "t"]);
        traces.Add(sample, rows.MinBy(row => Math.Abs(row[^1] - sample.Time.Years)) ?? []);
        return Diagram.InRows(SnapshotDiagram.Heading(Heading, sample.Time), [traces.ToTile()]);
    }

    /// <summary>The chosen bodies at the start and at a time.</summary>
    private (Sample First, Sample Then) SampleAt(Duration? at)
    {
        var first = Samples().First();
        warnings.Clear();
        var sample = Only([.. first.Orbits.Select(orbit => orbit.Name)], ResultTable.ReadAt(path, at, warnings));
        return sample.Orbits is not [] || Bodies is [] ? (first, sample) : throw PictureOptions.Refusal(
            "body", $"by {SnapshotDiagram.Heading("", sample.Time)} every chosen body had been retired or lost");
    }

    private IEnumerable<Sample> Samples()
    {
        warnings.Clear();
        HashSet<string>? shown = null;
        foreach (var sample in ResultTable.Read(path, warnings))
        {
            CancellationToken.ThrowIfCancellationRequested();
            shown ??= Chosen(sample);
            yield return Bodies is [] ? sample : Only(shown, sample);
        }

        if (shown is null)
        {
            throw new InvalidFileException(path, null, "has no rows to draw");
        }
    }

    private static Sample Only(HashSet<string> bodies, Sample sample) => new(
        sample.Time, [.. sample.Orbits.Where(orbit => bodies.Contains(orbit.Name))], sample.Spins, sample.EnergyError,
        sample.AngularMomentumError);

    private HashSet<string> Chosen(Sample first) =>
        Population.Chosen([.. first.Orbits.Select(orbit => orbit.Name)], Bodies, path);
}
