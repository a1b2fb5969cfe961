using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Secular.Files;

/// <summary>A value that a member drew.</summary>
/// <param name="Key">The key in full, such as <c>body.b.inclination</c>.</param>
/// <param name="Value">The value in <paramref name="Unit"/>.</param>
/// <param name="Unit"><c>au</c>, <c>Msun</c>, <c>yr</c>, <c>deg</c> or <c>au/yr</c>; empty for a plain number.</param>
public readonly record struct Draw(string Key, double Value, string Unit)
{
    /// <summary>The key, and the value rounded to six digits.</summary>
    public override string ToString() => $"{Key} = {Numbers.Rounded(Value)} {Unit}".TrimEnd();
}

/// <summary>A key whose values form a grid.</summary>
/// <param name="Key">The key in full, such as <c>body.b.inclination</c>.</param>
/// <param name="Steps">The number of values.</param>
/// <param name="Logarithmic">Whether they are evenly spaced in their logarithm.</param>
public readonly record struct GridAxis(string Key, int Steps, bool Logarithmic);

/// <summary>
/// A system file with its distributions not yet drawn. It is read once, and gives any member cheaply, on any thread.
/// </summary>
public sealed class SystemTemplate
{
    /// <summary>Sets the members' seeds far apart: 2^64 over the golden ratio. Member 0 has the file's own.</summary>
    private const long MemberStride = unchecked((long)0x9E3779B97F4A7C15);

    private readonly TomlNode document;
    private readonly Section[] sections;
    private readonly string name;
    private readonly string? starName;
    private readonly Frame frame;
    private readonly ElementKind elements;
    private readonly MassOrder massOrder;
    private readonly Value starMass;
    private readonly FigureSpec starFigure;
    private readonly BodyList bodies;
    private readonly SurroundingsSpec surroundings;
    private readonly ChangeSpec[] changes;
    private readonly SettingsSpec settings;
    private readonly Calibration? calibration;
    private readonly Variable[] variables;
    private readonly Dictionary<string, Value> quantities;

    private SystemTemplate(TomlNode document, DrawTables tables, TrackTables tracks, bool isRecorded, bool autoIsFirst)
    {
        this.document = document;
        var top = new Section(document, "", Keys.Top);
        Section star = top.Table("star", Keys.Star), model = top.Table("model", Keys.Model);
        var run = top.Table("run", Keys.Run);
        Seed = run.Integer("seed", long.MinValue, long.MaxValue) ?? 0;
        var reader = new QuantityReader(Seed, tables);

        (name, frame) = (top.Text("name") ?? "", ReadFrame(top));
        elements = top.Choice<ElementKind>("elements") ?? ElementKind.AsGiven;
        starName = star.Text("name");
        starMass = reader.Read(star, "mass", Dimension.Masses)
            ?? throw star.Expected("mass", "a [star] table with a mass such as \"1 Msun\"");
        starFigure = new(star, reader);
        bodies = new(top, frame, reader);
        surroundings = new(top, reader);
        changes = Array.ConvertAll(top.Distinct("change", Keys.Change), table => new ChangeSpec(table, reader, tracks));
        settings = new(model, run, reader);
        reader.Finish();
        bodies.CheckMassive();

        bool repeatsFirstRelease = isRecorded && StatedMassOrder is null;
        massOrder = repeatsFirstRelease || (autoIsFirst && StatedMassOrder is null or MassOrder.Auto)
            ? MassOrder.First
            : StatedMassOrder ?? MassOrder.Auto;
        Notes = repeatsFirstRelease ? [FirstRelease.SummaryNote] : [];

        (calibration, var calibrationTables) = CalibrationTable.Read(top);
        sections =
        [
            top, star, model, run, .. settings.Rules, .. calibrationTables, .. surroundings.Tables,
            .. changes.Select(change => change.Table), .. bodies.Specs.Select(body => body.Table),
        ];
        variables = [.. reader.Variables.OrderBy(variable => variable.Origin.Order)];
        Grids = GridOrder.Number(variables);
        TableRows = variables.Select(v => v is { Distribution: TableValue table, Population: null } ? table.Rows.Length : 0)
            .Append(0).Max();
        (TablePaths, Tracks) = ([.. tables.Paths.Union(tracks.Paths)], tracks.Used);
        (Ambiguity, quantities) = (reader.Ambiguity, reader.Values);
    }

    /// <summary>The seed of the draws.</summary>
    public long Seed { get; }

    /// <summary>The names of the bodies, in the file's order.</summary>
    public ImmutableArray<string> BodyNames => [.. bodies.Specs.SelectMany(body => body.Names)];

    /// <summary>The keys whose values differ between members, in the file's order.</summary>
    public ImmutableArray<string> DrawnKeys => [.. Drawn.SelectMany(variable => variable.Keys)];

    /// <summary>The grids, in the file's order. The last varies fastest.</summary>
    public ImmutableArray<GridAxis> Grids { get; }

    /// <summary>The number of rows of the longest table; 0 if there is none.</summary>
    public int TableRows { get; }

    /// <summary>The number of members that covers the grids and the tables once; 100 if there are none.</summary>
    public int DefaultMembers => Grids.IsEmpty && TableRows == 0
        ? 100
        : Math.Max(TableRows, Grids.Aggregate(1, (size, grid) => size * grid.Steps));

    /// <summary>The bodies that are test particles in any member, in the file's order.</summary>
    public ImmutableArray<string> ParticleNames =>
        [.. bodies.Specs.Where(body => body.MayBeParticle).SelectMany(body => body.Names)];

    /// <summary>The tables that the file draws from, and those that its changes follow.</summary>
    public ImmutableArray<string> TablePaths { get; }

    /// <summary>What a user should be told of how the file was read, if an earlier version recorded it.</summary>
    public ImmutableArray<string> Notes { get; }

    /// <summary>The keys that differ between members. A population's stands for all of its bodies.</summary>
    internal IEnumerable<Variable> Drawn => variables.Where(variable => variable.Distribution.IsDrawn);

    /// <summary>The bodies whose masses follow from M sin i.</summary>
    internal IEnumerable<string> MinimumMassNames =>
        bodies.Specs.Where(body => body.HasMinimumMass).SelectMany(body => body.Names);

    /// <summary>The keys of the angles that refer to another body's plane, each with that body.</summary>
    internal IEnumerable<(string Key, string Plane)> RelativeKeys =>
        from body in bodies.Specs
        let plane = body.Table.Text("relative_to")
        where plane is not null
        from angle in (string[])
            ["inclination", "node", "argument_of_pericenter", "longitude_of_pericenter", "mean_longitude"]
        select ($"body.{body.Name}.{angle}", plane);

    /// <summary>The bodies that have a table to themselves, in the file's order.</summary>
    internal IEnumerable<BodySpec> Singles => bodies.Specs.Where(body => body.Population is null);

    /// <summary>What the changes took from their tables.</summary>
    internal Dictionary<string, TrackSet> Tracks { get; }

    internal bool HasDuration => settings.HasDuration;

    /// <summary>The file's own <c>mass_order</c>; null if it has none.</summary>
    internal MassOrder? StatedMassOrder => settings.MassOrder;

    /// <summary>The first number whose unit is in doubt. Only a sweep that was begun with it may go on.</summary>
    internal InvalidFileException? Ambiguity { get; }

    /// <summary>Reads a system file, or the input that a run's JSON summary records.</summary>
    /// <param name="path">The file.</param>
    /// <param name="set">Values that replace the file's, each as <c>KEY=VALUE</c>.</param>
    /// <exception cref="InvalidFileException">The file is refused; the message gives line and cause.</exception>
    public static SystemTemplate Load(string path, IEnumerable<string>? set = null) =>
        Parse(SystemText.Read(path), set, path);

    /// <summary>Reads the text of a system file.</summary>
    /// <param name="text">The TOML.</param>
    /// <param name="set">Values that replace the text's, each as <c>KEY=VALUE</c>.</param>
    /// <param name="path">The name for messages. The paths of tables are relative to its folder.</param>
    /// <exception cref="InvalidFileException">The text is refused; the message gives line and cause.</exception>
    public static SystemTemplate Parse(string text, IEnumerable<string>? set = null, string? path = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        var template = Read(text, set ?? [], path ?? "(text)");
        return template.Ambiguity is { } ambiguity ? throw ambiguity : template;
    }

    /// <summary>What a member draws, in the file's order, whether or not that makes a possible system.</summary>
    public ImmutableArray<Draw> Draws(int member)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(member);
        return [.. Drawn.SelectMany(variable => variable.Draws(member))];
    }

    /// <summary>The system, model and run of a member, counted from 0.</summary>
    /// <exception cref="InvalidFileException">Its values make no possible system or run.</exception>
    public SystemFile Member(int member)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(member);
        try
        {
            var star = Star.Create(Mass.FromSuns(starMass.Of(member)), starFigure.Of(member), starName);
            var system = PlanetarySystem.Create(star, bodies.Of(member), around: bodies.Hosts)
                .With(name, frame).WithElementKind(elements).WithMassOrder(massOrder)
                .WithCalibration(calibration).WithSeed(unchecked(Seed + (member * MemberStride)));
            system = starFigure.AddTo(settings.AddTo(system, member), star.Name, member);
            var given = surroundings.AddTo(bodies.Specs.Aggregate(system, (own, body) => body.AddTo(own, member)), member);
            system = changes is [] ? given : given.WithChanges([.. changes.Select(change => change.Of(member, given))]);
            var (model, run) = (settings.ModelOf(member), settings.RunOf(member));
            system.Validate(run, model);
            return new(this, member, system, model, run, [.. changes.SelectMany(c => c.Warnings(member, given, system))]);
        }
        catch (InvalidInputException error)
        {
            throw Locate(error, member);
        }
    }

    /// <summary>Reads the text of a system file, and leaves its <see cref="Ambiguity"/> to the caller.</summary>
    /// <remarks>With <paramref name="autoIsFirst"/>, a mass order that is left to "auto" is the first.</remarks>
    internal static SystemTemplate Read(
        string text, IEnumerable<string> set, string path, bool autoIsFirst = false,
        IReadOnlyDictionary<string, TrackSet>? keptTracks = null, bool onlyKept = false)
    {
        var (document, isRecorded) = SystemText.Parse(text, path);
        Overrides.Apply((TomlTable)document.Value, set);
        SystemText.CheckFormat((TomlTable)document.Value);
        string folder = Path.GetDirectoryName(path) ?? "";
        return new(document, new(folder), new(folder, keptTracks, onlyKept), isRecorded, autoIsFirst);
    }

    /// <summary>
    /// A hash of all that decides the members: the values, the settings and the tables, but no comments.
    /// </summary>
    internal string Fingerprint()
    {
        ulong hash = Fnv.Hash(Encoding.UTF8.GetBytes($"{document}\n{string.Join('\n', variables.Select(v => v.Key))}"));
        foreach (var table in variables.Select(variable => variable.Distribution).OfType<TableValue>())
        {
            hash = Fnv.Hash(MemoryMarshal.AsBytes(table.Rows.AsSpan()), hash);
        }

        return Tracks.Values.Aggregate(hash, (all, tracks) => tracks.Hash(all)).ToString("x16", CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Whether another file draws the same keys alike, and gives its star and bodies the same fixed quantities. If so,
    /// the two are the same in every member as soon as they are in one.
    /// </summary>
    internal bool HasQuantitiesOf(SystemTemplate other)
    {
        static bool Counts(string key, Value value) => value.Distribution is not null
            || (key.Split('.') is ["star" or "body", .., var leaf]
                && !(value.Fixed == 0 && Keys.ZeroByDefault.Contains(leaf)));
        static bool Within(SystemTemplate one, SystemTemplate two) => one.quantities.All(own =>
            !Counts(own.Key, own.Value)
            || (two.quantities.TryGetValue(own.Key, out var value) && own.Value.IsSameAs(value)));

        return Within(this, other) && Within(other, this);
    }

    /// <summary>A fault that the core found, at the line or the <c>--set</c> that gave its key.</summary>
    internal InvalidFileException Locate(InvalidInputException error, int member)
    {
        var (key, cause) = (error.Error.Key, error.Error.Message);
        string path = key[..Math.Max(0, key.LastIndexOf('.'))];
        var section = Array.Find(sections, s => s.Path == path)
            ?? (path.StartsWith("body.", StringComparison.Ordinal) ? bodies.PopulationOf(path["body.".Length..]) : null)
            ?? sections[0];
        string leaf = key[(key.LastIndexOf('.') + 1)..];
        string given = Array.Find([leaf, Keys.Rival(leaf) ?? leaf, "position", "times"], section.Has) ?? leaf;
        string drawn = Drawn.Any(variable => variable.Key == section.PathOf(given))
            ? $" (drawn by member {member})"
            : "";

        // The core quotes a value in its own units, and knows only the mass that follows from M sin i.
        if ((given == leaf || given == "minimum_mass") && section[given] is { Value: string or long or double } typed
            && cause.StartsWith("must be ", StringComparison.Ordinal)
            && cause.IndexOf(", but is ", StringComparison.Ordinal) is > 0 and var end)
        {
            (key, cause) = (section.PathOf(given), $"{cause[..end]}, but is {typed.Excerpt()}");
        }

        return (section[given]?.Origin ?? section.Origin).Fault($"{key}: {cause}{drawn}", error);
    }

    private static Frame ReadFrame(Section top)
    {
        var frame = top.Text("frame") is { } word
            ? top.Read("frame", () => Words.Parse(word, Frame.Reference, Frame.Sky))
            : Frame.Reference;
        return top.Text("observer") switch
        {
            null => frame,
            _ when frame != Frame.Sky => throw top.Fault("observer", "an observer needs frame = \"sky\""),
            "+z" => Frame.Sky,
            "-z" => Frame.SkyAway,
            _ => throw top.Expected("observer", "\"+z\" or \"-z\""),
        };
    }
}
