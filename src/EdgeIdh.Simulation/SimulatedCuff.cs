using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>
/// A cuff on the sensors' arm. It reads before dialysis, at 5, 10 and 15 minutes, each half hour after, and when asked.
/// </summary>
internal sealed class SimulatedCuff(SessionPlan plan, long seed) : ICuff
{
    private const double ErrorSdMmHg = 4;

    private readonly SeededRandom _random = new(seed, RandomStream.Cuff);
    private readonly Queue<CuffReading> _readings = new();
    private double _routineS;
    private double _askedS = double.PositiveInfinity;
    private double _squeezeS;
    private double _timeS;

    public bool IsInflated => _timeS >= DueS - _squeezeS;

    /// <summary>Called with each reading, and whether it is an outlier.</summary>
    public Action<CuffReading, bool>? OnReading { get; set; }

    private double DueS => Math.Min(_routineS, _askedS);

    public bool TryTake(out CuffReading reading) => _readings.TryDequeue(out reading);

    /// <summary>The nurse comes within a minute or so, unless a reading is about to be taken anyway.</summary>
    public void RequestReading()
    {
        if (DueS > _timeS + 150)
            _askedS = _timeS + _squeezeS + Math.Round(_random.Between(20, 80));
    }

    /// <summary>Sets the cuff's own timer.</summary>
    public void RequestReading(double afterS) => _askedS = _timeS + afterS;

    public void Step(in Truth now)
    {
        _timeS = now.TimeS;
        if (_timeS < DueS)
            return;

        bool isOutlier = _random.Chance(plan.OutlierChance);
        CuffReading reading = Measure(now, isOutlier ? OutlierErrorMmHg() : _random.Normal(0, ErrorSdMmHg));
        _readings.Enqueue(reading);
        OnReading?.Invoke(reading, isOutlier);

        if (_timeS >= _routineS)
            _routineS += _routineS < 900 ? 300 : 1800;
        _askedS = double.PositiveInfinity;
        _squeezeS = Math.Round(_random.Between(25, 39));
    }

    private double OutlierErrorMmHg()
    {
        double sizeMmHg = _random.Between(15, 30);
        return _random.Chance(0.5) ? sizeMmHg : -sizeMmHg;
    }

    private CuffReading Measure(in Truth now, double errorMmHg)
    {
        double systolicMmHg = Math.Round(Math.Clamp(now.SystolicMmHg + errorMmHg, 40, 280));
        double diastolicMmHg = now.DiastolicMmHg + errorMmHg / 2 + _random.Normal(0, 3);
        return new CuffReading(_timeS, systolicMmHg, Math.Round(Math.Clamp(diastolicMmHg, 20, systolicMmHg - 12)));
    }
}
