using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Analysis.Signs;

/// <summary>
/// How the pressure has moved between readings, by its beats or else by the arterial line. It adds up changes alone, so
/// neither a new pump speed nor a reading's own error passes for a trend.
/// </summary>
internal sealed class ContinuousPressure(ReadingLog readings)
{
    private const double PresentOverS = 15;
    private const double PastOverS = 30;

    // The line's pressure means little while the pump is being brought up to speed.
    private const double PumpStartsOverS = 180;

    // Stands for a pump setting while the pressure is measured at each beat.
    private const int ByBeats = -1;

    private readonly RowHistory _courseMmHg = new();
    private LinePressure? _last;
    private double _soFarMmHg;
    private double _beatMmHg = double.NaN;
    private double _offsetMmHg = double.NaN;

    public bool IsKnown { get; private set; }

    /// <summary>True if it is measured at each beat, and false if it follows the line.</summary>
    public bool IsMeasured => !double.IsNaN(_beatMmHg);

    /// <summary>The pressure now: as measured, or the course laid on the last readings. NaN if it is unknown.</summary>
    public double LevelMmHg => IsMeasured ? _beatMmHg : PresentMmHg + _offsetMmHg;

    private double PresentMmHg => IsKnown ? _courseMmHg.Lately(PresentOverS) : double.NaN;

    /// <summary>Call at each row.</summary>
    /// <param name="beatMmHg">NaN if it is not measured.</param>
    public void Step(double timeS, double beatMmHg, LinePressure? line)
    {
        _beatMmHg = beatMmHg;
        LinePressure? now = timeS > PumpStartsOverS ? line : null;
        if (IsMeasured)
            now = new LinePressure(beatMmHg, ByBeats);

        IsKnown = now is not null;
        if (now is { } present && _last is { } last && present.PumpSetting == last.PumpSetting)
            _soFarMmHg += present.MmHg - last.MmHg;
        _last = now ?? _last;
        _courseMmHg.Add(timeS, _soFarMmHg);
        _offsetMmHg = IsKnown ? OffsetMmHg() : double.NaN;
    }

    /// <summary>How far it has come down since some time; NaN if it is unknown now.</summary>
    public double FallSinceMmHg(double timeS) => CourseAtMmHg(timeS) - PresentMmHg;

    // The course starts at 0, which is also where it stood at a reading before dialysis.
    private double CourseAtMmHg(double timeS) =>
        timeS < PastOverS ? 0 : _courseMmHg.Mean(Math.Min(timeS, _courseMmHg.TimeS), PastOverS);

    /// <summary>The median of the last three readings' offsets, which one wild reading does not move.</summary>
    private double OffsetMmHg()
    {
        double[] offsetsMmHg =
        [
            .. readings.NewestFirst()
                .Take(3)
                .Select(logged => logged.SystolicMmHg - CourseAtMmHg(logged.Reading.TimeS))
                .Where(double.IsFinite),
        ];
        return Statistics.MedianInPlace(offsetsMmHg);
    }
}
