using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Formats.Cuff;

/// <summary>
/// A monitor or a dialysis machine writes its last cuff reading on every row until there is a new one.
/// </summary>
internal static class HeldReadings
{
    private const double LongestTrendStepS = 5 * 60;
    private const double LongestCoarseTrendStepS = 15 * 60;

    /// <summary>
    /// True where most rows repeat the one before, closer together than anyone gets one result by measuring.
    /// </summary>
    /// <param name="rows">In time order.</param>
    public static bool AreIn(IReadOnlyList<CuffReading> rows)
    {
        int repeats = 0;
        for (int i = 1; i < rows.Count; i++)
        {
            // People who round to fives do get 120/80 again and again.
            bool isUnrounded = rows[i].DiastolicMmHg is { } diastolic
                && (rows[i].SystolicMmHg % 5 != 0 || diastolic % 5 != 0);
            double longestS = isUnrounded ? LongestCoarseTrendStepS : LongestTrendStepS;
            if (Repeats(rows, i) && rows[i].TimeS - rows[i - 1].TimeS <= 1.1 * longestS)
                repeats++;
        }

        return repeats >= 2 && 2 * repeats >= rows.Count - 1;
    }

    /// <summary>The first row of each run.</summary>
    public static List<CuffReading> Once(IReadOnlyList<CuffReading> rows) =>
        [.. rows.Where((_, i) => i == 0 || !Repeats(rows, i))];

    private static bool Repeats(IReadOnlyList<CuffReading> rows, int i) =>
        rows[i] with { TimeS = rows[i - 1].TimeS } == rows[i - 1];
}
