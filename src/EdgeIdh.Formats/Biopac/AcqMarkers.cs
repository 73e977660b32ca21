namespace EdgeIdh.Formats.Biopac;

/// <summary>What the markers of AcqKnowledge 4 and later say of the recording's start and its pauses.</summary>
/// <param name="ResumedAtTicks">Where each appended segment starts.</param>
internal sealed record AcqMarkers(ClockTime? Start, IReadOnlyList<int> ResumedAtTicks)
{
    // The revisions that first had these.
    private const int WithLongerFields = 121;
    private const int WithDates = 128;

    private const int MostMarkers = 100_000;

    // The years 1990 to 2100.
    private const long EarliestMs = 631_152_000_000;
    private const long LatestMs = 4_102_444_800_000;

    /// <summary>The samples do not depend on the markers, so a damaged list only ends early.</summary>
    public static AcqMarkers Read(AcqBytes file, long at, int revision)
    {
        ClockTime? start = null;
        List<int> resumed = [];
        foreach (long marker in Places(file, at, revision))
        {
            if (!file.Read(marker + 10, 4).SequenceEqual("apnd"u8))
                continue;

            int tick = file.Int32(marker);
            if (tick > 0)
                resumed.Add(tick);
            else if (revision >= WithDates)
                start ??= ClockAt(file.Int64(marker + 14));
        }

        return new AcqMarkers(start, resumed);
    }

    private static ClockTime? ClockAt(long unixMs) =>
        unixMs is > EarliestMs and < LatestMs ? ClockTime.Of(DateTimeOffset.FromUnixTimeMilliseconds(unixMs)) : null;

    /// <summary>Where each marker starts. Its fixed fields end with the length of the text that follows them.</summary>
    private static IEnumerable<long> Places(AcqBytes file, long at, int revision)
    {
        if (revision < AcqHeader.Version4 || at + 8 > file.Length)
            yield break;

        int extraBytes = revision switch
        {
            >= WithDates => 16,
            >= WithLongerFields => 8,
            _ => 0,
        };
        int fixedBytes = 16 + extraBytes;
        int count = Math.Clamp(file.Int32(at + 4), 1, MostMarkers) - 1;
        at += 25 + extraBytes;
        for (int i = 0; i < count && at + fixedBytes <= file.Length; i++)
        {
            yield return at;
            at += fixedBytes + (ushort)file.Int16(at + fixedBytes - 2);
        }
    }
}
