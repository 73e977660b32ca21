using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>Takes a slip out of the rows from before it was withdrawn, so that no label calls it a fall.</summary>
internal static class WithdrawnReadings
{
    /// <param name="verdicts">As they finally stand.</param>
    public static void LeaveOut(Observation[] rows, IReadOnlyCollection<CuffVerdict> verdicts)
    {
        IEnumerable<(double TimeS, double MmHg)> Readings(bool withdrawn) => verdicts
            .Where(verdict => (verdict.Override == CuffOverride.Withdraw) == withdrawn)
            .Select(verdict => (verdict.Reading.TimeS, verdict.Reading.SystolicMmHg));

        HashSet<(double TimeS, double MmHg)> slips = [.. Readings(withdrawn: true).Except(Readings(withdrawn: false))];
        UseMendedLimit(rows, [.. slips.Where(slip => slip.TimeS <= 0).Select(slip => slip.MmHg)]);

        Observation? lastSound = null;
        for (int i = 0; i < rows.Length; i++)
        {
            if (slips.Contains((rows[i].CuffTimeS, rows[i].CuffMmHg)))
                rows[i] = WithReadingsOf(lastSound, rows[i]);
            else
                lastSound = rows[i];
        }
    }

    /// <summary>The reading before dialysis sets the limit, so a slip in it left the limit wrong until then.</summary>
    private static void UseMendedLimit(Observation[] rows, HashSet<double> slipsBeforeDialysisMmHg)
    {
        for (int i = rows.Length - 2; i >= 0; i--)
        {
            if (slipsBeforeDialysisMmHg.Contains(rows[i].FirstCuffMmHg))
                rows[i] = rows[i] with { FirstCuffMmHg = rows[i + 1].FirstCuffMmHg, LimitMmHg = rows[i + 1].LimitMmHg };
        }
    }

    private static Observation WithReadingsOf(Observation? sound, Observation row) => row with
    {
        CuffTimeS = sound?.CuffTimeS ?? double.NaN,
        CuffMmHg = sound?.CuffMmHg ?? double.NaN,
        PreviousCuffMmHg = sound?.PreviousCuffMmHg ?? double.NaN,
        CuffFacts = sound?.CuffFacts ?? CuffFacts.Before(PatientHistory.None),
    };
}
