using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>What the definitions of hypotension ask of a session's cuff readings, given in time order.</summary>
internal static class Hypotension
{
    // KDOQI (2005), which the European guideline (2007) follows.
    private const double SystolicFallMmHg = 20;
    private const double MeanFallMmHg = 10;

    /// <summary>The index of the last reading before dialysis or, failing that, of the first.</summary>
    public static int StartOf(CuffReading[] readings) =>
        Math.Max(0, Array.FindLastIndex(readings, reading => reading.TimeS <= 0));

    /// <summary>For a session whose start is not known. The highest reading may rule out a high one.</summary>
    public static bool? IsNadirByExtremes(double lowestMmHg, double highestMmHg)
    {
        if (lowestMmHg < Nadir.UsualLimitMmHg)
            return true;
        return lowestMmHg < Nadir.LimitMmHg(highestMmHg) ? null : false;
    }

    /// <returns>Null with no reading after the start.</returns>
    public static bool? HasFallen(CuffReading[] readings)
    {
        int start = StartOf(readings);
        CuffReading[] later = readings[(start + 1)..];
        return later.Length == 0 ? null : later.Any(reading => IsFall(readings[start], reading));
    }

    /// <summary>A reading is taken to hold until the next, and the last until the end.</summary>
    /// <param name="endS">Null if it is not known.</param>
    /// <returns>Null if the limit is not known, or how long the last low reading held.</returns>
    public static double? MinutesUnder(LimitHistory limits, CuffReading[] readings, double? endS)
    {
        CuffReading last = readings[^1];
        if (limits.At(last.TimeS) is not { } lastLimitMmHg || (endS is null && last.SystolicMmHg < lastLimitMmHg))
            return null;

        double totalS = 0;
        for (int i = 0; i < readings.Length; i++)
        {
            double untilS = i + 1 < readings.Length ? readings[i + 1].TimeS : endS ?? last.TimeS;
            totalS += limits.SecondsAbove(readings[i].SystolicMmHg, new Period(Math.Max(0, readings[i].TimeS), untilS));
        }

        return Math.Round(totalS / 60, 2);
    }

    private static bool IsFall(CuffReading start, CuffReading later) =>
        Threshold.IsReached(start.SystolicMmHg - later.SystolicMmHg, SystolicFallMmHg) == true
        || Threshold.IsReached(MeanMmHg(start) - MeanMmHg(later), MeanFallMmHg) == true;

    private static double? MeanMmHg(CuffReading reading) => (reading.SystolicMmHg + 2 * reading.DiastolicMmHg) / 3;
}
