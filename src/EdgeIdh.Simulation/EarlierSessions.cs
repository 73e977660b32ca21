using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>A simulated patient's past: the cuff readings of that person's ordinary four-hour sessions.</summary>
public static class EarlierSessions
{
    private const int Count = 10;

    /// <summary>Three a week, oldest first. They know nothing of how today's will go.</summary>
    public static IEnumerable<(double DaysAgo, CuffReading[] Readings)> Of(SimulationSettings today)
    {
        var random = new SeededRandom(today.Seed, RandomStream.History);
        for (int back = Count; back > 0; back--)
        {
            var earlier = new SimulationSettings(Scenario.Random, (long)random.Bits())
            {
                PatientSeed = today.PatientSeed ?? today.Seed,
            };
            yield return (7 * back / 3, Readings(earlier));
        }
    }

    private static CuffReading[] Readings(SimulationSettings settings)
    {
        List<CuffReading> readings = [];
        var plan = SessionPlan.Draw(settings);
        var circulation = new Circulation(plan);
        var cuff = new SimulatedCuff(plan) { OnReading = (reading, _) => readings.Add(reading) };
        while (circulation.Now.TimeS < plan.DurationS)
        {
            // A nurse whom symptoms bring takes a reading. The half-hourly ones alone would miss most falls.
            cuff.Step(circulation.Now);
            if (circulation.Now.SystolicMmHg < plan.NadirMmHg)
                cuff.RequestReading();
            circulation.Step(circulation.Now.TimeS + 1);
        }

        return [.. readings];
    }
}
