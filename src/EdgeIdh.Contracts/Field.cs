using System.Globalization;

namespace EdgeIdh.Contracts;

/// <summary>One named value of an output: a CSV cell and a JSON member alike, so that the two cannot disagree.</summary>
public readonly record struct Field
{
    public Field(string name, double? number) => (Name, Number) = (name, number ?? double.NaN);

    public Field(string name, string? text) => (Name, Number, Text) = (name, double.NaN, text);

    public string Name { get; }

    public double Number { get; }

    public string? Text { get; }

    public bool IsKnown => Text is not null || double.IsFinite(Number);

    /// <summary>Yes and no are published as 1 and 0.</summary>
    public static double? Flag(bool? holds) => holds is null ? null : holds.Value ? 1 : 0;

    /// <summary>The value as it is published: nine significant digits, and empty when unknown.</summary>
    public override string ToString() => Text ?? (IsKnown ? (Number + 0.0).ToString("G9", CultureInfo.InvariantCulture) : "");
}
