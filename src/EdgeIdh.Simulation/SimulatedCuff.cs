using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>
/// A cuff on the sensors' arm. It reads before dialysis, at 5, 10 and 15 minutes, each half hour after, and when asked.
/// Its errors and delays are drawn for the second in which they fall, so every schedule meets the same luck.
/// </summary>
internal sealed class SimulatedCuff(SessionPlan plan) : ICuff
{
    private const double ErrorSdMmHg = 4;
    private const double SoonEnoughS = 150;

    private readonly Queue<CuffReading> _readings = new();
    private Squeeze _routine;
    private Squeeze _asked = Squeeze.Never;
    private double _timeS;

    public bool IsInflated => _timeS >= Math.Min(_routine.FromS, _asked.FromS);

    /// <summary>Called with each reading, and whether it is an outlier.</summary>
    public Action<CuffReading, bool>? OnReading { get; set; }

    private double DueS => Math.Min(_routine.ReadsS, _asked.ReadsS);

    public bool TryTake(out CuffReading reading) => _readings.TryDequeue(out reading);

    /// <summary>The nurse comes within a minute or so, unless a reading is about to be taken anyway.</summary>
    public void RequestReading()
    {
        if (DueS > _timeS + SoonEnoughS)
            StartAt(_timeS + Math.Round(RandomAt(RandomStream.Nurse, _timeS).Between(20, 80)));
    }

    /// <summary>Sets the cuff's own timer.</summary>
    public void RequestReading(double afterS) => _asked = SqueezeThatEndsAt(_timeS + afterS);

    public void StartNow()
    {
        if (!IsInflated)
            StartAt(_timeS);
    }

    public void Step(in Truth now)
    {
        _timeS = now.TimeS;
        if (_timeS < DueS)
            return;

        SeededRandom random = RandomAt(RandomStream.Cuff, _timeS);
        bool isOutlier = random.Chance(plan.OutlierChance);
        double errorMmHg = isOutlier ? OutlierErrorMmHg(random) : random.Normal(0, ErrorSdMmHg);
        CuffReading reading = Measure(now, errorMmHg, errorMmHg / 2 + random.Normal(0, 3));
        _readings.Enqueue(reading);
        OnReading?.Invoke(reading, isOutlier);

        if (_timeS >= _routine.ReadsS)
            _routine = NextRoutine();
        _asked = Squeeze.Never;
    }

    private static double OutlierErrorMmHg(SeededRandom random)
    {
        double sizeMmHg = random.Between(15, 30);
        return random.Chance(0.5) ? sizeMmHg : -sizeMmHg;
    }

    private static CuffReading Measure(in Truth now, double systolicErrorMmHg, double diastolicErrorMmHg)
    {
        double systolicMmHg = Math.Round(Math.Clamp(now.SystolicMmHg + systolicErrorMmHg, 40, 280));
        double diastolicMmHg = Math.Round(Math.Clamp(now.DiastolicMmHg + diastolicErrorMmHg, 20, systolicMmHg - 12));
        return new CuffReading(now.TimeS, systolicMmHg, diastolicMmHg);
    }

    private Squeeze NextRoutine()
    {
        double afterS = _routine.ReadsS < 900 ? 300 : 1800;
        return plan.Settings.HasRoutineReadings ? SqueezeThatEndsAt(_routine.ReadsS + afterS) : Squeeze.Never;
    }

    private void StartAt(double fromS) => _asked = new Squeeze(fromS, fromS + SqueezeLengthS(fromS));

    private Squeeze SqueezeThatEndsAt(double readsS) => new(readsS - SqueezeLengthS(readsS), readsS);

    private double SqueezeLengthS(double timeS) => Math.Round(RandomAt(RandomStream.Squeeze, timeS).Between(25, 39));

    private SeededRandom RandomAt(RandomStream stream, double timeS) => new(plan.Seed, stream, (long)timeS);

    /// <summary>One measurement: when the cuff inflates, and when it shows its reading.</summary>
    private readonly record struct Squeeze(double FromS, double ReadsS)
    {
        public static Squeeze Never { get; } = new(double.PositiveInfinity, double.PositiveInfinity);
    }
}
