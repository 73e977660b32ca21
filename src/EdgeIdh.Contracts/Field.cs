using System.Globalization;
using System.Text.Json;

namespace EdgeIdh.Contracts;

/// <summary>One named value of an output: a CSV cell and a JSON member alike, so the two cannot disagree.</summary>
public readonly record struct Field
{
    public Field(string name, double? number)
    {
        Name = name;
        Number = number ?? double.NaN;
    }

    public Field(string name, string? text)
    {
        Name = name;
        Number = double.NaN;
        Text = text;
    }

    public string Name { get; }

    public double Number { get; }

    public string? Text { get; }

    public bool IsKnown => Text is not null || double.IsFinite(Number);

    /// <summary>Yes and no are published as 1 and 0.</summary>
    public static double? Flag(bool? holds) => holds switch
    {
        true => 1,
        false => 0,
        null => null,
    };

    /// <summary>The members of a JSON object. One that no cell could hold, such as a list, is unknown.</summary>
    /// <exception cref="InvalidOperationException">Some text holds half of a character.</exception>
    public static Field[] AllOf(JsonElement json) => [.. json.EnumerateObject().Select(Of)];

    /// <summary>The value as it is published: nine significant digits, and empty when unknown.</summary>
    public override string ToString() => Text ?? (IsKnown ? Digits(Number) : "");

    // Adding zero turns -0 into 0.
    internal static string Digits(double number) => (number + 0.0).ToString("G9", CultureInfo.InvariantCulture);

    private static Field Of(JsonProperty member) => member.Value.ValueKind switch
    {
        JsonValueKind.Number when member.Value.TryGetDouble(out double number) => new Field(member.Name, number),
        JsonValueKind.String => new Field(member.Name, member.Value.GetString()),
        JsonValueKind.True or JsonValueKind.False => new Field(member.Name, Flag(member.Value.GetBoolean())),
        _ => new Field(member.Name, number: null),
    };
}
