namespace EdgeIdh.Formats.Edf;

/// <summary>The fields of a header's first block, in order.</summary>
internal enum MainField
{
    Version,
    Patient,
    Recording,
    StartDate,
    StartTime,
    HeaderBytes,
    Variant,
    Records,
    RecordSeconds,
    Signals,
}

/// <summary>Each signal's fields. The header holds every signal's first field, then every second, and so on.</summary>
internal enum SignalField
{
    Label,
    Transducer,
    Unit,
    PhysicalMinimum,
    PhysicalMaximum,
    DigitalMinimum,
    DigitalMaximum,
    Prefiltering,
    SamplesPerRecord,
    Reserved,
}

/// <summary>What the reader and the writer of EDF must agree on.</summary>
internal static class EdfLayout
{
    /// <summary>The header has one block of its own, and as much again for each signal.</summary>
    public const int BlockBytes = 256;

    /// <summary>What our exports put in a signal's transducer field when it has missing samples.</summary>
    public const string MissingMark = "Digital minimum marks a missing sample";

    /// <summary>Two-digit years run from here, and its first day stands for an unknown date.</summary>
    public const int FirstYear = 1985;

    public static readonly string[] AnnotationLabels = ["EDF Annotations", "BDF Annotations"];

    private static readonly int[] MainFieldBytes = [8, 80, 80, 8, 8, 8, 44, 8, 8, 4];
    private static readonly int[] SignalFieldBytes = [16, 80, 8, 8, 8, 8, 8, 80, 8, 32];

    public static Span<byte> Field(byte[] mainBlock, MainField field) =>
        mainBlock.AsSpan(MainFieldBytes[..(int)field].Sum(), MainFieldBytes[(int)field]);

    /// <param name="signalBlocks">All of the header after its first block.</param>
    public static Span<byte> Field(byte[] signalBlocks, SignalField field, int signal)
    {
        int signals = signalBlocks.Length / BlockBytes;
        int width = SignalFieldBytes[(int)field];
        return signalBlocks.AsSpan(SignalFieldBytes[..(int)field].Sum() * signals + signal * width, width);
    }
}
