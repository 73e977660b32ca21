using EdgeIdh.Monitoring.Analysis.Signs;

namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>
/// Calls the cuff when the continuous pressure has used up half the last reading's margin. That is still in time if the
/// line shows only half of a true fall.
/// </summary>
internal sealed class PressureCaller(ContinuousPressure pressure) : CuffCaller(mostCalls: 4, callEveryS: 1200)
{
    private const double LeastFallMmHg = 6;
    private const double NearLimitMmHg = 10;
    private const double FallNearLimitMmHg = 3;

    protected override ReadingDue? Ask(double timeS, Baseline baseline, int times)
    {
        // Measured beats raise the red alarm by themselves, so their every dip needs no reading.
        bool isNearLimit = !pressure.IsMeasured && pressure.LevelMmHg < baseline.LimitMmHg + NearLimitMmHg;
        double neededMmHg = isNearLimit ? FallNearLimitMmHg : Math.Max(LeastFallMmHg, baseline.MarginMmHg / 2);
        double fallMmHg = pressure.FallSinceMmHg(baseline.TimeS);
        if (!(fallMmHg >= neededMmHg + (times - 1) * Math.Max(neededMmHg, NearLimitMmHg)))
            return null;

        string subject = pressure.IsMeasured ? "Beat pressure" : "Estimated pressure";
        return new ReadingDue(timeS, DueCause.Pressure, $"{subject} is down {fallMmHg:0} mmHg since the last reading.");
    }
}
