using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Simulation;

/// <summary>Bursts of hand movement, as jolts of about unit size that ring and PPG feel partly alike.</summary>
internal sealed class Movement
{
    private const int JoltsPerS = 8;

    private readonly SeededRandom _random;
    private readonly SeededRandom _handling;
    private readonly Nuisances _nuisances;
    private readonly bool _restless;
    private readonly History _ringJolts = new(4 * JoltsPerS);
    private readonly History _ppgJolts = new(4 * JoltsPerS);
    private double _startS;
    private double _endS;
    private double _movedS = double.NegativeInfinity;

    public Movement(SessionPlan plan, int rateHz)
    {
        _random = new SeededRandom(plan.Seed, RandomStream.Motion);
        _handling = new SeededRandom(plan.Seed, RandomStream.Handling);
        _nuisances = plan.Nuisances;
        _restless = plan.Scenario == Scenario.Motion;
        Ring = new double[rateHz];
        Ppg = new double[rateHz];
        Schedule();
    }

    public double[] Ring { get; }

    public double[] Ppg { get; }

    public void Step(double timeS, bool isDrawn)
    {
        if (timeS > _endS + 2)
            Schedule();

        bool isOwnMove = timeS >= _startS && timeS < _endS;
        bool moving = isOwnMove || _nuisances.IsHandledAt(timeS);
        if (moving)
            _movedS = timeS;

        // Drawn two jolts ahead, which the curve through them needs.
        SeededRandom random = isOwnMove ? _random : _handling;
        long first = (long)timeS * JoltsPerS;
        for (long i = first + 2; i < first + JoltsPerS + 2; i++)
        {
            _ringJolts[i] = moving ? random.Normal(0, 0.6) : 0;
            _ppgJolts[i] = moving ? 0.5 * _ringJolts[i] + random.Normal(0, 0.5) : 0;
        }

        // Two seconds after the last jolt both curves are back at zero, and can be left there.
        if (!isDrawn || timeS > _movedS + 2)
            return;

        for (int i = 0; i < Ring.Length; i++)
        {
            double index = first + (double)i * JoltsPerS / Ring.Length;
            Ring[i] = _ringJolts.Interpolate(index);
            Ppg[i] = _ppgJolts.Interpolate(index);
        }
    }

    private void Schedule()
    {
        _startS = Math.Ceiling(_endS + 4 + _random.Exponential(_restless ? 70 : 420));
        _endS = _startS + Math.Round(_restless ? _random.Between(4, 20) : _random.Between(2, 10));
    }
}
