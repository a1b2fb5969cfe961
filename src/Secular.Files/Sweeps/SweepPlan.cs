using System.Globalization;
using System.Text;

namespace Secular.Files;

/// <summary>All that a sweep is made from. It is stored, so that queued jobs do not depend on the file.</summary>
/// <param name="File">The system file's path, to which those of its tables are relative.</param>
/// <param name="Text">The file's text.</param>
/// <param name="Set">The values that replace the file's.</param>
/// <param name="Megno">Whether each member's MEGNO is wanted.</param>
/// <param name="Transits">Whether the share of time in which all planets transit is wanted.</param>
internal sealed record SweepInput(string File, string Text, string[] Set, bool Megno, bool Transits);

/// <summary>The members of a system file as rows: which columns they have, and how one is computed.</summary>
internal sealed class SweepPlan
{
    /// <summary>Among more bodies, only those that follow each other in the file get a mutual inclination.</summary>
    private const int MostBodiesPaired = 12;

    private readonly TableLayout layout;
    private readonly List<SweepColumn> columns = [];
    private readonly List<Func<MemberRun, double?>> results = [];
    private readonly HashSet<string> names = [];

    /// <summary>Reads the input of a sweep that may have been begun, perhaps by an earlier version.</summary>
    /// <param name="input">What the sweep is made from.</param>
    /// <param name="members">How many members will be run; null for the file's default.</param>
    /// <param name="begun">
    /// What its folder holds; null for a new sweep. Rows that are stored cannot gain columns, so it keeps its own.
    /// </param>
    /// <param name="onlyKept">Whether changes follow the stored tracks, whatever their files now hold.</param>
    /// <exception cref="InvalidFileException">The file is refused, or none of its members is possible.</exception>
    public SweepPlan(SweepInput input, int? members, SweepManifest? begun, bool onlyKept = false)
    {
        (Input, IsFirstRelease) = (input, begun?.Format == 1);
        Template = SystemTemplate.Read(input.Text, input.Set, input.File, IsFirstRelease, begun?.Tracks, onlyKept);
        if (begun is null && Template.Ambiguity is { } ambiguity)
        {
            throw ambiguity;
        }

        var example = Example = FirstPossible(Math.Max(members ?? 0, Template.DefaultMembers));
        _ = example.Run;
        layout = new(example.System);

        var planes = Template.RelativeKeys.ToDictionary();
        columns.AddRange(example.Draws.Select(draw => new SweepColumn(draw.Key, draw.Unit)
        {
            RelativeTo = planes.GetValueOrDefault(draw.Key),
        }));
        names.UnionWith(Template.DrawnKeys);
        Add("t", "yr", run => run.Summary.Time.Years, headline: true);
        AddStates(Migrates(example) ? [".obliquity", ".a"] : [".obliquity"]);
        var stored = begun?.Columns.Select(column => column.Name).ToHashSet();
        var mortal = example.Run.Method is Method.NBody or Method.Auto ? Template.BodyNames : Template.ParticleNames;
        foreach (string body in mortal.Where(b => stored?.Contains(b + SweepNames.Retired) ?? true))
        {
            Add(body + SweepNames.Retired, "yr", run => run.RetiredAt(body)?.Years, headline: true);
        }

        AddStarts(stored);
        foreach (var (key, column) in ChangingKeys.Columns(example.System))
        {
            Add(column, ChangingKeys.UnitOf(key)!, run => run.System.ValueAt(key, run.Summary.Time));
        }

        Add("mutual_inclination_max", "deg", run => run.Summary.MaxMutualInclination?.Degrees, headline: true);
        Add("obliquity_max", "deg", run => run.Summary.MaxObliquity?.Degrees, headline: true);
        Add(SweepNames.Flip, "yr", run => run.FirstFlip?.Years, headline: true);
        if (input.Megno)
        {
            MemberRun.CheckMegno(example);
            Add("megno", "", run => run.Megno, headline: true);
        }

        if (input.Transits)
        {
            TransitCount.Check(example);
            Warnings = [.. new TransitCount(example).Warnings];
            Add("transit_share", "", run => run.TransitShare, headline: true);
        }

        // The same file means another model in format 1, so the rows of the two formats must not pass for each other.
        string format = IsFirstRelease ? "" : "format 2\n", header = string.Join('\n', columns.Select(c => c.Name));
        Identity = Fnv.Hash(Encoding.UTF8.GetBytes($"{format}{Template.Fingerprint()}\n{header}"));
    }

    public SweepInput Input { get; }

    /// <summary>Whether version 0.1.0 began the sweep.</summary>
    public bool IsFirstRelease { get; }

    public SystemTemplate Template { get; }

    /// <summary>The first member that is possible.</summary>
    public SystemFile Example { get; }

    /// <summary>Why a column is empty or inexact, for the first possible member.</summary>
    public Warning[] Warnings { get; } = [];

    /// <summary>The columns of <see cref="MemberRow.Numbers"/>.</summary>
    public IReadOnlyList<SweepColumn> Columns => columns;

    /// <summary>How many of the columns, at their start, are draws.</summary>
    public int Drawn => columns.Count - results.Count;

    /// <summary>A hash of all that decides the rows.</summary>
    public ulong Identity { get; }

    /// <summary>The same, as the manifest has it.</summary>
    public string IdentityText => Identity.ToString("x16", CultureInfo.InvariantCulture);

    /// <summary>A member's row, on any thread. Whatever goes wrong with the member is told in the row.</summary>
    public MemberRow Run(int member, CancellationToken token)
    {
        double[] numbers = [.. Template.Draws(member).Select(draw => draw.Value), .. results.Select(_ => double.NaN)];
        try
        {
            var run = new MemberRun(Template.Member(member), layout, Input, token);
            for (int k = 0; k < results.Count; k++)
            {
                numbers[Drawn + k] = results[k](run) ?? double.NaN;
            }

            var codes = run.Warnings.Select(warning => warning.Code).Distinct().Order().Select(code => Words.Of(code));
            return new(member, numbers, run.Outcome, string.Join(' ', codes), run.Message);
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            // The cause has no path in it, so that the table is the same wherever the file lies.
            return new(member, numbers, Outcome.Failed, "", (error as InvalidFileException)?.Cause ?? error.Message);
        }
    }

    /// <summary>Whether the semimajor axes change, which makes their last values main results.</summary>
    private static bool Migrates(SystemFile file) =>
        file.Model.GravitationalWaves || file.System.Star.Figure.TimeLag is not null
        || file.System.Bodies.Any(body => body.Figure.TimeLag is not null)
        || file.System.Bodies.Select(body => body.Name).Append(file.System.Star.Name)
            .Any(name => file.System.QualityFactorOf(name) is not null)
        || file.System.Changes.Any(change => ChangingKeys.Leaf(change.Key) is "a"
            || (ChangingKeys.Leaf(change.Key) is "mass" && !change.Key.StartsWith("disc.", StringComparison.Ordinal)));

    private SystemFile FirstPossible(int members)
    {
        InvalidFileException? first = null;
        for (int member = 0; member < (Template.Drawn.Any() ? members : 1); member++)
        {
            try
            {
                return Template.Member(member);
            }
            catch (InvalidFileException error)
            {
                first ??= error;
            }
        }

        throw first!;
    }

    /// <summary>The masses that follow from M sin i, and the mutual inclinations at the start.</summary>
    private void AddStarts(HashSet<string>? stored)
    {
        foreach (string body in Template.MinimumMassNames.Where(body => stored?.Contains($"{body}.mass") ?? true))
        {
            Add($"{body}.mass", "Msun", run => run.Start[body].Mass.Suns, headline: true);
        }

        BodySpec[] singles = [.. Template.Singles];
        var pairs = singles.Length <= MostBodiesPaired
            ? singles.SelectMany((one, k) => singles.Skip(k + 1), (one, other) => (First: one, Second: other))
            : singles.Zip(singles.Skip(1));
        foreach (var (one, other) in pairs.Where(pair => pair.First.HasMass || pair.Second.HasMass))
        {
            string name = $"{one.Name}.{other.Name}.mutual_inclination";
            if (stored?.Contains(name) ?? true)
            {
                Add(name, "deg", run => run.Normal(one.Name).AngleTo(run.Normal(other.Name)).Degrees);
            }
        }
    }

    /// <summary>Each body's extremes and last state, in the file's order; then the rest of the last sample.</summary>
    private void AddStates(string[] headlines)
    {
        var owners = layout.Columns.Index().Skip(1)
            .ToLookup(column => column.Item.Name[..Math.Max(0, column.Item.Name.LastIndexOf('.'))]);
        foreach (string body in Template.BodyNames)
        {
            Add($"{body}.e_max", "", run => run.Extremes[body].EMax, headline: true);
            Add($"{body}.e_min", "", run => run.Extremes[body].EMin);
            AddLast(body);
        }

        foreach (string owner in owners.Select(group => group.Key).Except(Template.BodyNames))
        {
            AddLast(owner);
        }

        void AddLast(string owner)
        {
            foreach (var (index, (name, unit)) in owners[owner])
            {
                bool headline = Array.Exists(headlines, leaf => name.EndsWith(leaf, StringComparison.Ordinal));
                Add(name, unit, run => run.Last[index], headline);
            }
        }
    }

    private void Add(string name, string unit, Func<MemberRun, double?> value, bool headline = false)
    {
        // star.rotation_period is both a key that may be drawn and a column of the last state.
        while (!names.Add(name))
        {
            name += ".final";
        }

        columns.Add(new(name, unit, headline));
        results.Add(value);
    }
}
