using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Monitoring.Safety.Dialysis;

namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>
/// When the next reading is due by the readings, the patient's history and the fluid rate. It sees no sensor, so none
/// can put a reading off. The numbers are our choices: docs/cuff-schedule.md says how they were made.
/// </summary>
internal sealed class ReadingClock(SafetyCore safety, AlarmSettings settings, CuffRiskWatch risk)
{
    private const double RecheckLowAfterS = 300;
    private const double ShortestWaitS = 240;

    // The wait is the time that a feared fall needs to pass the limit. The rate that is seen adds to this one.
    private const double FearedMmHgPerMin = 1.2;
    private const double SeenRateWeight = 1.5;
    private const double GraceMmHg = 2;

    // Steady readings earn a longer wait, so a patient who lives near the limit is left in peace.
    private const double SteadyShare = 0.5;
    private const double LongestSteadyWaitS = 900;

    // A wait that is not much under the routine one is not worth an early prompt.
    private const double WorthAPromptShare = 2.0 / 3;

    // A frequent faller and a fast rate each cut a wait to this share.
    private const double ShorterShare = 0.75;

    // With no weight, the high rate is taken for a patient of about 75 kg.
    private const double FastMlH = 1000;

    // A reading in the last sixth of a fixed interval stands for the one at its end.
    private const double StandsForNextShare = 1.0 / 6;

    private double _fastSeenS = double.NegativeInfinity;

    /// <summary>The time from which every wait is counted.</summary>
    public double LatestS => Math.Max(0, safety.Readings.Latest?.Reading.TimeS ?? 0);

    /// <summary>When the latest reading is as old as any may be.</summary>
    public double OverdueS => LatestS + settings.CuffOverdueS;

    private bool IsFluidFast => _fastSeenS >= LatestS;

    /// <summary>A fast rate counts until the next reading, so a pause of the machine takes no prompt back.</summary>
    /// <returns>Whether it may have changed what is due.</returns>
    public bool NoteFluid(double timeS, FluidState fluid)
    {
        bool wasFast = IsFluidFast;
        bool isFast = fluid.UfRateMlKgH is { } byWeight
            ? byWeight >= MeanRate.HighMlKgH
            : fluid.UfRateMlH >= FastMlH;
        if (isFast)
            _fastSeenS = Math.Max(timeS, LatestS);
        return IsFluidFast != wasFast;
    }

    public ReadingDue Next()
    {
        if (safety.LowPressure.IsCuffLow)
            return new ReadingDue(LatestS + RecheckLowAfterS, DueCause.Low, "The last reading was under the limit.");
        if (safety.FixedReadingS is { } everyS)
            return Fixed(everyS);

        var wait = new Wait(settings.CuffOverdueS, DueCause.Routine, "It is the routine reading.");
        if (ReadingTrend.Of(safety.Readings) is { } trend)
            wait = ByReadings(trend, wait);
        if (IsFrequentFaller())
            wait = wait.Shortened(DueCause.History, Sentence.Of($"the patient was {risk.Facts.DescribePast()}"));
        if (IsFluidFast)
            wait = wait.Shortened(DueCause.FluidRate, "Fluid is being removed fast.");
        if (risk.Latest is { IsHigh: true } high && settings.CuffAtRiskS < wait.LengthS)
            wait = new Wait(settings.CuffAtRiskS, DueCause.Risk, Describe(high));
        return new ReadingDue(LatestS + Math.Round(wait.LengthS), wait.Cause, wait.Reason);
    }

    private ReadingDue Fixed(double everyS)
    {
        double dueS = everyS * Math.Ceiling(LatestS / everyS + StandsForNextShare);
        return new ReadingDue(dueS, DueCause.Fixed, $"Readings are taken every {everyS / 60:0} min.");
    }

    private Wait ByReadings(ReadingTrend trend, Wait routine)
    {
        double marginMmHg = trend.Latest.SystolicMmHg - safety.Limit.MmHg;
        double seenMmHgPerMin = SeenRateWeight * trend.FallMmHgPerMin;
        double toLimitS = 60 * (marginMmHg + GraceMmHg) / (FearedMmHgPerMin + seenMmHgPerMin);
        double earnedS = Math.Min(LongestSteadyWaitS, 60 * SteadyShare * trend.SteadyMin);
        double waitS = Math.Max(ShortestWaitS, Math.Max(toLimitS, earnedS));
        if (waitS >= WorthAPromptShare * routine.LengthS)
            return routine;

        bool isFalling = trend.From.SystolicMmHg - trend.Latest.SystolicMmHg > Math.Max(marginMmHg / 2, 8);
        return isFalling
            ? new Wait(waitS, DueCause.Falling, $"Pressure has come down {trend.DescribeFall()}.")
            : new Wait(waitS, DueCause.NearLimit, $"Pressure was only {marginMmHg:0} mmHg over the limit.");
    }

    private bool IsFrequentFaller()
    {
        int falls = safety.History.Sessions.Count(session => session.LowestMmHg < safety.Limit.MmHg);
        return Nadir.FallsOften(falls, safety.History.Sessions.Count) == true;
    }

    private string Describe(CuffRisk high) =>
        $"The chance of a reading under {high.LimitMmHg:0} is {100 * high.Risk:0}%: {risk.Facts.Reason(when: "then")}";

    private sealed record Wait(double LengthS, DueCause Cause, string Reason)
    {
        /// <summary>A wait that was early already keeps its reason, which is the more pressing.</summary>
        public Wait Shortened(DueCause cause, string reason)
        {
            double lengthS = Math.Max(ShortestWaitS, ShorterShare * LengthS);
            return Cause == DueCause.Routine ? new Wait(lengthS, cause, reason) : this with { LengthS = lengthS };
        }
    }
}
