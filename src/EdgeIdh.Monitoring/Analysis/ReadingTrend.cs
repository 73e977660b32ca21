using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>What a session's cuff readings alone say of where the pressure is going.</summary>
/// <param name="LevelMmHg">Halfway between the latest reading and the line through the recent ones.</param>
/// <param name="FallMmHgPerMin">That line's slope; 0 for a rise.</param>
/// <param name="From">The oldest reading on the line.</param>
/// <param name="SteadyMin">For how long the readings have stayed near the latest.</param>
internal sealed record ReadingTrend(
    LoggedReading Latest, double LevelMmHg, double FallMmHgPerMin, LoggedReading From, double SteadyMin)
{
    private const double LineOverMin = 45;
    private const double SteadyWithinMmHg = 10;

    // Two readings close together differ mostly by the cuff's error. Ten minutes apart, half their slope is believed.
    private const double DoubtMin2 = 50;

    /// <summary>Null before the first reading.</summary>
    public static ReadingTrend? Of(ReadingLog readings)
    {
        if (readings.Latest is not { } latest)
            return null;

        double AgeMin(LoggedReading logged) => (latest.Reading.TimeS - logged.Reading.TimeS) / 60;

        LoggedReading[] recent =
            [.. readings.NewestFirst().TakeWhile((logged, place) => place < 2 || AgeMin(logged) <= LineOverMin)];
        double meanAgeMin = recent.Average(AgeMin);
        double meanMmHg = recent.Average(logged => logged.SystolicMmHg);
        double spreadMin2 = recent.Sum(logged => Math.Pow(AgeMin(logged) - meanAgeMin, 2));
        double fallMmHgPerMin = recent.Sum(logged => (AgeMin(logged) - meanAgeMin) * logged.SystolicMmHg)
            / (spreadMin2 + DoubtMin2);
        double fittedMmHg = meanMmHg - fallMmHgPerMin * meanAgeMin;

        LoggedReading steadySince = readings.NewestFirst()
            .TakeWhile(logged => Math.Abs(logged.SystolicMmHg - latest.SystolicMmHg) <= SteadyWithinMmHg)
            .Last();
        double levelMmHg = (latest.SystolicMmHg + fittedMmHg) / 2;
        return new ReadingTrend(latest, levelMmHg, Math.Max(0, fallMmHgPerMin), recent[^1], AgeMin(steadySince));
    }

    /// <summary>For a nurse: "from 132 to 108 in 35 min".</summary>
    public string DescribeFall()
    {
        double overMin = (Latest.Reading.TimeS - From.Reading.TimeS) / 60;
        return $"from {From.SystolicMmHg:0} to {Latest.SystolicMmHg:0} in {overMin:0} min";
    }
}
