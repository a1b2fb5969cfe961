namespace Secular.Plots;

/// <summary>Numbered bodies that are drawn as one crowd.</summary>
internal sealed record Population(string Name, string[] Members)
{
    /// <summary>So many bodies are still drawn one by one: as NAME-0 onward, and numbered in any other way.</summary>
    private const int MostCounted = 8, MostNumbered = 42;

    public string Label => FormattableString.Invariant($"{Name} ({Members.Length:N0} bodies)");

    /// <summary>A sample's populations, and its other bodies.</summary>
    public static (string[] Singles, Population[] Populations) Among(Sample sample) =>
        Among([.. sample.Orbits.Select(orbit => orbit.Name)]);

    public static (string[] Singles, Population[] Populations) Among(string[] names)
    {
        Population[] populations =
        [
            .. names.Where(name => name is [.., >= '0' and <= '9']).GroupBy(Stem)
                .Where(group => group.Count() > (group.Key.EndsWith('-') ? MostCounted : MostNumbered))
                .Select(group => new Population(NameOf(group.Key), [.. group])),
        ];
        return ([.. names.Except(populations.SelectMany(group => group.Members))], populations);
    }

    /// <summary>Those among some bodies that are chosen by their own names, or by their populations'.</summary>
    public static HashSet<string> Chosen(string[] names, IEnumerable<string> choice, string source)
    {
        var (singles, populations) = Among(names);
        string[] Named(string name) => names.Contains(name) ? [name]
            : Array.FindAll(names, other => Of(other) == name) is [_, ..] members ? members
            : throw PictureOptions.Refusal("body", $"{source} has no body \"{name}\""
                + Words.Hint(name, singles.Concat(populations.Select(group => group.Name)), "bodies"));
        return [.. choice.SelectMany(Named)];
    }

    /// <summary>The name of the population to which a numbered body would belong; null for any other body.</summary>
    public static string? Of(string body) => Stem(body) is var stem && stem != body ? NameOf(stem) : null;

    private static string Stem(string name) => name.AsSpan().TrimEnd("0123456789").ToString();

    private static string NameOf(string stem) =>
        (stem is [.., '-' or '_' or ' ' or '.'] ? stem[..^1] : stem) is [_, ..] name ? name : "numbered";
}
