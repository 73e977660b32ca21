using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>What the definitions of hypotension ask of a session's cuff readings, given in time order.</summary>
public static class Hypotension
{
    // Nadir90/100, and the share of sessions that makes it frequent, are from Flythe, JASN 26:724 (2015).
    private const double NadirMmHg = 90;
    private const double NadirFromHighStartMmHg = 100;
    private const double HighStartMmHg = 160;
    private const int FrequentPercent = 30;

    // KDOQI (2005), which the European guideline (2007) follows.
    private const double SystolicFallMmHg = 20;
    private const double MeanFallMmHg = 10;

    /// <returns>Null with no session to go by.</returns>
    public static bool? IsFrequent(int falls, int sessions) =>
        sessions == 0 ? null : 100 * falls >= FrequentPercent * sessions;

    /// <summary>The index of the last reading before dialysis or, failing that, of the first.</summary>
    internal static int StartOf(CuffReading[] readings) =>
        Math.Max(0, Array.FindLastIndex(readings, reading => reading.TimeS <= 0));

    internal static double NadirLimitMmHg(double startMmHg) =>
        startMmHg >= HighStartMmHg ? NadirFromHighStartMmHg : NadirMmHg;

    /// <summary>For a session whose start is not known. The highest reading may rule out a high one.</summary>
    internal static bool? IsNadirByExtremes(double lowestMmHg, double highestMmHg)
    {
        if (lowestMmHg < NadirMmHg)
            return true;
        return lowestMmHg < NadirLimitMmHg(highestMmHg) ? null : false;
    }

    /// <returns>Null with no reading after the start.</returns>
    internal static bool? HasFallen(CuffReading[] readings)
    {
        int start = StartOf(readings);
        CuffReading[] later = readings[(start + 1)..];
        return later.Length == 0 ? null : later.Any(reading => IsFall(readings[start], reading));
    }

    /// <summary>A reading is taken to hold until the next, and the last until the end.</summary>
    /// <param name="endS">Null if it is not known.</param>
    /// <returns>Null if the limit is not known, or how long the last low reading held.</returns>
    internal static double? MinutesUnder(LimitHistory limits, CuffReading[] readings, double? endS)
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
