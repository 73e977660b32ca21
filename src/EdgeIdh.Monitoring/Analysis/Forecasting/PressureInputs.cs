using EdgeIdh.Methods;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>The fused risk's inputs from continuous pressure: measured at each beat, or else estimated.</summary>
internal sealed class PressureInputs
{
    private const string Nearness = "pressure_nearness";
    private const string FallFromStart = "pressure_fall_from_start";
    private const string Falling = "pressure_falling";
    private const string Dropping = "pressure_dropping";
    private const int FallingMinutes = 20;
    private const int DroppingMinutes = 5;

    private readonly RecentRows _pressureMmHg = new(minutes: 1);
    private readonly RecentRows _courseMmHg = new(FallingMinutes);
    private readonly StartingLevel _startMmHg = new();
    private double _lastPressureMmHg = double.NaN;
    private double _courseSoFarMmHg;
    private double _levelMmHg;
    private bool _isMeasured;

    // The time of the reading that the last row's estimate rested on; NaN if that row used no estimate.
    private double _estimateAnchorS = double.NaN;

    public static IReadOnlyList<string> Names { get; } = [Nearness, FallFromStart, Falling, Dropping];

    public void Update(in Observation now, NamedValues inputs)
    {
        _isMeasured = now.HasMeasuredPressure;
        double pressureMmHg = _isMeasured ? now.BeatMmHg : now.EstimateMmHg;
        _courseMmHg.Add(FollowCourse(pressureMmHg, now.CuffTimeS));
        _pressureMmHg.Add(pressureMmHg);
        _startMmHg.Add(pressureMmHg);
        _levelMmHg = _pressureMmHg.Mean();
        inputs[Nearness] = now.Nearness(_levelMmHg);
        inputs[FallFromStart] = 1 - _levelMmHg / _startMmHg.Mean;
        inputs[Falling] = Math.Min(40, _courseMmHg.Fall(FallingMinutes));
        inputs[Dropping] = Math.Min(15, _courseMmHg.Fall(DroppingMinutes));
    }

    /// <summary>An input's present value, for a nurse.</summary>
    public string Describe(string input, double value) => input switch
    {
        Nearness => _isMeasured ? $"pressure {_levelMmHg:0}" : $"estimated pressure {_levelMmHg:0}",
        FallFromStart => $"pressure {100 * value:0}% under the start",
        Falling => DescribeFall("falling", value, FallingMinutes),
        _ => DescribeFall("dropping", value, DroppingMinutes),
    };

    private string DescribeFall(string verb, double fallMmHg, int overMinutes)
    {
        (double seenMmHg, int seenMinutes) = _courseMmHg.AsSeen(fallMmHg, overMinutes);
        return $"pressure {verb} {seenMmHg:0} mmHg in {seenMinutes} min";
    }

    /// <summary>
    /// Each reading moves the estimate by its own error, which is no trend, so the course leaves those jumps out.
    /// </summary>
    private double FollowCourse(double pressureMmHg, double cuffTimeS)
    {
        bool isKnown = !double.IsNaN(pressureMmHg);
        bool isComparable = !double.IsNaN(_lastPressureMmHg) && (_isMeasured || cuffTimeS == _estimateAnchorS);
        _estimateAnchorS = isKnown && !_isMeasured ? cuffTimeS : double.NaN;
        if (!isKnown)
            return double.NaN;

        if (isComparable)
            _courseSoFarMmHg += pressureMmHg - _lastPressureMmHg;
        _lastPressureMmHg = pressureMmHg;
        return _courseSoFarMmHg;
    }
}
