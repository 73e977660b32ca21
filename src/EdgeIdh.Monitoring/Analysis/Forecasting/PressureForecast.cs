using EdgeIdh.Monitoring.Analysis.Signs;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// Whether measured pressure is coming down fast enough to reach the limit soon. It is fitted to nothing. A strong sign
/// makes it look further ahead, but no sign can stand in for the pressure. The numbers are our choices.
/// </summary>
internal sealed class PressureForecast(SafetyCore safety)
{
    private const double AheadMin = 15;
    private const double AheadWithSignMin = 30;

    // A patient who lives near the limit wanders towards it all day.
    private const double LeastFallMmHg = 18;

    private const double RecentMin = 15;
    private const double LongerMin = 30;

    private double _highestBeatMmHg = double.NaN;

    /// <summary>Call at each row.</summary>
    /// <returns>Why a fall is expected, or null if it is not.</returns>
    public string? ByContinuous(double timeS, ContinuousPressure pressure, bool hasSign)
    {
        double levelMmHg = pressure.LevelMmHg;
        if (pressure.IsMeasured)
            _highestBeatMmHg = double.MaxNumber(_highestBeatMmHg, levelMmHg);

        double recentMmHg = pressure.FallSinceMmHg(timeS - 60 * RecentMin);
        double longerMmHg = pressure.FallSinceMmHg(timeS - 60 * LongerMin);
        double fallMmHgPerMin = (recentMmHg / RecentMin + longerMmHg / LongerMin) / 2;
        if (!(recentMmHg >= 1) || !IsHeadingUnder(levelMmHg, fallMmHgPerMin, hasSign))
            return null;

        string subject = pressure.IsMeasured ? "Beat pressure" : "Estimated pressure";
        return $"{subject} is {levelMmHg:0}, down {recentMmHg:0} in {RecentMin} min, {TowardsLimit()}.";
    }

    /// <inheritdoc cref="ByContinuous"/>
    public string? ByReadings(ReadingTrend trend, bool hasSign) =>
        IsHeadingUnder(trend.LevelMmHg, trend.FallMmHgPerMin, hasSign)
            ? $"Cuff readings have come down {trend.DescribeFall()}, {TowardsLimit()}."
            : null;

    private string TowardsLimit() => $"towards the limit of {safety.Limit.MmHg:0} mmHg";

    private bool IsHeadingUnder(double levelMmHg, double fallMmHgPerMin, bool hasSign)
    {
        double withinMin = hasSign ? AheadWithSignMin : AheadMin;
        double highestMmHg = double.MaxNumber(safety.Readings.HighestMmHg, _highestBeatMmHg);
        return highestMmHg - levelMmHg >= LeastFallMmHg
            && fallMmHgPerMin > 0
            && levelMmHg - withinMin * fallMmHgPerMin <= safety.Limit.MmHg;
    }
}
