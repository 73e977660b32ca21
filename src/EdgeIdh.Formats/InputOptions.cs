using EdgeIdh.Signals;

namespace EdgeIdh.Formats;

/// <summary>How to read a signal file.</summary>
public sealed record InputOptions
{
    /// <summary>
    /// Channels for the roles that should not be guessed. A pressure's may end in its unit, in brackets.
    /// </summary>
    public IReadOnlyDictionary<Role, string> Map { get; init; } = new Dictionary<Role, string>();

    /// <summary>A table's rate. It overrides a time column.</summary>
    public double? RateHz { get; init; }

    public string? CuffPath { get; init; }

    /// <summary>The clock at the first sample. It overrides the file's own.</summary>
    public ClockTime? Start { get; init; }

    public TableOptions Tables { get; init; } = new();
}

public enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

public enum DecimalMark
{
    Point,
    Comma,
}

public enum TimeUnit
{
    S,
    Ms,
    Us,
    Ns,
    Min,
    H,
}

/// <summary>What settles a table that could be read in two ways. Null leaves it to the table.</summary>
public sealed record TableOptions
{
    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>For a time column whose heading gives no unit.</summary>
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>A workbook's sheet, by name.</summary>
    public string? Sheet { get; init; }

    /// <summary>The code page of text that is not Unicode.</summary>
    public int? CodePage { get; init; }
}
