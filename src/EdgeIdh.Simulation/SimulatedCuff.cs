using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>A cuff on the sensors' arm: before dialysis, at 5, 10 and 15 minutes, each half hour after, and when asked.</summary>
internal sealed class SimulatedCuff(SessionPlan plan, long seed) : ICuff
{
    private const double ErrorSdMmHg = 4;

    private readonly Dice _dice = new(seed, Part.Cuff);
    private readonly Queue<CuffReading> _readings = new();
    private double _routineS, _askedS = double.PositiveInfinity, _squeezeS, _timeS;

    public bool IsInflated => _timeS >= DueS - _squeezeS;

    /// <summary>Called with each reading, and whether it is an outlier.</summary>
    public Action<CuffReading, bool>? OnReading { get; set; }

    private double DueS => Math.Min(_routineS, _askedS);

    public bool TryTake(out CuffReading reading) => _readings.TryDequeue(out reading);

    /// <summary>The nurse comes within a minute or so, unless a reading is about to be taken anyway.</summary>
    public void RequestReading()
    {
        if (DueS > _timeS + 150)
            _askedS = _timeS + _squeezeS + Math.Round(_dice.Between(20, 80));
    }

    public void Step(in Truth now)
    {
        _timeS = now.TimeS;
        if (_timeS < DueS)
            return;

        bool outlier = _dice.Chance(plan.OutlierChance);
        double errorMmHg = outlier ? _dice.Between(15, 30) * (_dice.Chance(0.5) ? 1 : -1) : _dice.Normal(0, ErrorSdMmHg);
        double systolicMmHg = Math.Round(Math.Clamp(now.SystolicMmHg + errorMmHg, 40, 280));
        var reading = new CuffReading(_timeS, systolicMmHg, Math.Round(Math.Clamp(now.DiastolicMmHg + errorMmHg / 2 + _dice.Normal(0, 3), 20, systolicMmHg - 12)));
        _readings.Enqueue(reading);
        OnReading?.Invoke(reading, outlier);

        _routineS += _timeS < _routineS ? 0 : _routineS < 900 ? 300 : 1800;
        (_askedS, _squeezeS) = (double.PositiveInfinity, Math.Round(_dice.Between(25, 39)));
    }
}
