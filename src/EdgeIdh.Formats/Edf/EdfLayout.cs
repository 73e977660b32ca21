namespace EdgeIdh.Formats.Edf;

/// <summary>What the reader and the writer of EDF must agree on.</summary>
public static class EdfLayout
{
    /// <summary>The header has one block of its own, and as much again for each signal.</summary>
    public const int BlockBytes = 256;

    /// <summary>What our exports put in a signal's transducer field when it has missing samples.</summary>
    public const string MissingMark = "Digital minimum marks a missing sample";

    /// <summary>The widths of each signal's fields. The header holds every signal's first field, then every second, and so on.</summary>
    public static IReadOnlyList<int> SignalFieldBytes { get; } = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];
}
