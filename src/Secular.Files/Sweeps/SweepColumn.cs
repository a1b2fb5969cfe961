using System.Text.Json.Serialization;

namespace Secular.Files;

/// <summary>A column of numbers in a sweep's table.</summary>
public sealed class SweepColumn
{
    [JsonConstructor]
    internal SweepColumn(string name, string unit, bool headline = false) =>
        (Name, Unit, Headline) = (name, unit, headline);

    /// <summary>Its header.</summary>
    [JsonInclude]
    public string Name { get; private init; }

    /// <summary>The unit of its numbers; may be empty.</summary>
    [JsonInclude]
    public string Unit { get; private init; }

    /// <summary>Whether it is a main result, which is summarised and drawn unasked.</summary>
    [JsonInclude]
    public bool Headline { get; private init; }

    /// <summary>For a drawn angle of a body with <c>relative_to</c>, the body that it refers to; else null.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? RelativeTo { get; internal init; }

    /// <summary>The name with its unit, for people to read.</summary>
    public string Label => Unit.Length == 0 ? Name : $"{Name} ({Unit})";

    /// <summary>The label.</summary>
    public override string ToString() => Label;
}
