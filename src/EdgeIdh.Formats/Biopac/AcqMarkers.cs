namespace EdgeIdh.Formats.Biopac;

/// <summary>What the markers of AcqKnowledge 4 and later say of the recording's start, and of its being stopped and resumed.</summary>
/// <param name="ResumedAtTicks">Where each appended segment starts.</param>
internal sealed record AcqMarkers(ClockTime? Start, IReadOnlyList<int> ResumedAtTicks)
{
    private const int WithLongerFields = 121, WithDates = 128, MostMarkers = 100_000;

    // The years 1990 to 2100.
    private const long EarliestMs = 631_152_000_000, LatestMs = 4_102_444_800_000;

    /// <summary>The samples do not depend on the markers, so a list that is damaged or cut off only ends early.</summary>
    public static AcqMarkers Read(AcqBytes file, long at, int revision)
    {
        int extra = revision >= WithDates ? 16 : revision >= WithLongerFields ? 8 : 0, itemBytes = 16 + extra;
        int count = revision >= AcqHeader.Version4 && at + 8 <= file.Length ? Math.Clamp(file.Int32(at + 4), 1, MostMarkers) - 1 : 0;
        ClockTime? start = null;
        List<int> resumed = [];
        for (at += 25 + extra; count-- > 0 && at + itemBytes <= file.Length; at += itemBytes + (ushort)file.Int16(at + itemBytes - 2))
        {
            if (!file.Read(at + 10, 4).SequenceEqual("apnd"u8))
                continue;

            if (file.Int32(at) is > 0 and var tick)
                resumed.Add(tick);
            else if (revision >= WithDates && file.Int64(at + 14) is > EarliestMs and < LatestMs and var unixMs)
                start ??= ClockTime.Of(DateTimeOffset.FromUnixTimeMilliseconds(unixMs));
        }

        return new AcqMarkers(start, resumed);
    }
}
