using EdgeIdh.Signals;

namespace EdgeIdh.Methods.Cuff;

/// <summary>
/// The dialysis circuit as its two pressure lines show it: their means, the pump's speed, and whether it has changed.
/// </summary>
internal sealed class Circuit
{
    private const double MeasureEveryS = 2.5;
    private const double SameSpeed = 0.025;
    private const double SuddenStepMmHg = 10;
    private const int MeasuresToAgree = 3;

    private readonly LineMeter? _arterial;
    private readonly LineMeter? _venous;
    private readonly PumpMeter? _pump;
    private readonly Role _pumpLine;
    private readonly List<double> _settingsHz = [];
    private readonly Recent<double> _measuresHz = new(MeasuresToAgree);
    private double _nextMeasureS;
    private double _unsettledUntilS;
    private double _timeS;
    private bool _sawQuiet;

    public Circuit(SignalLayout layout)
    {
        _arterial = layout.IndexOf(Role.ArterialLine) < 0 ? null : new LineMeter(layout.RateHz);
        _venous = layout.IndexOf(Role.VenousLine) < 0 ? null : new LineMeter(layout.RateHz);
        _pumpLine = _venous is null ? Role.ArterialLine : Role.VenousLine;
        if (MeterOf(_pumpLine) is not null && layout.RateHz >= PumpMeter.LeastRateHz)
            _pump = new PumpMeter(layout.RateHz);
    }

    /// <summary>The arterial line's five-second mean, or NaN.</summary>
    public double LineMmHg => _arterial?.MeanMmHg ?? double.NaN;

    /// <summary>Roller pulses a second: 0 once a running pump has stopped, NaN when unknown.</summary>
    public double PumpHz { get; private set; } = double.NaN;

    public bool HasArterialLine => _arterial is not null;

    /// <summary>Numbers the speeds that the pump has held. Line pressures compare only within one of them.</summary>
    public int PumpSetting { get; private set; }

    /// <summary>
    /// True while the line pressure may be moving for the pump's sake, and the new speed is not yet known.
    /// </summary>
    public bool IsSettling => _timeS < _unsettledUntilS;

    /// <summary>Whether a line's sensor is giving live pressures.</summary>
    public bool IsLive(Role line) => MeterOf(line) is { IsFrozen: false, MeanMmHg: not double.NaN };

    public void Push(Role line, ReadOnlySpan<double> samples)
    {
        MeterOf(line)?.Push(samples);
        if (line == _pumpLine)
            _pump?.Push(samples);
    }

    public void Tick(double timeS)
    {
        _timeS = timeS;
        if (_pump is null)
            return;

        // The spectrum needs a whole window to show a new speed. The step in pressure shows at once.
        if (_settingsHz.Count > 0 && (HasStepped(_arterial) || HasStepped(_venous)))
            _unsettledUntilS = timeS + PumpMeter.WindowS + MeasuresToAgree * MeasureEveryS;

        if (timeS < _nextMeasureS)
            return;

        _nextMeasureS += MeasureEveryS;
        double hz = IsLive(_pumpLine) ? _pump.MeasureHz() : double.NaN;
        PumpHz = hz == 0 && _settingsHz.Count == 0 ? double.NaN : hz;
        _measuresHz.Add(hz);
        if (_measuresHz.Count == MeasuresToAgree && IsSame(_measuresHz[1], hz) && IsSame(_measuresHz[2], hz))
            Adopt(hz);
        else if (hz > 0 && _settingsHz.Count > 0 && !IsSame(_settingsHz[PumpSetting], hz))
            _unsettledUntilS = Math.Max(_unsettledUntilS, timeS + 2 * MeasureEveryS);
    }

    private void Adopt(double hz)
    {
        if (hz == 0)
        {
            _sawQuiet = true;
            return;
        }

        // Readings taken before the pump was first started belong to a setting of their own.
        if (_settingsHz.Count == 0 && _sawQuiet)
            _settingsHz.Add(0);
        if (_settingsHz.Count > 0 && IsSame(_settingsHz[PumpSetting], hz))
            return;

        PumpSetting = _settingsHz.FindIndex(settingHz => IsSame(settingHz, hz));
        if (PumpSetting < 0)
        {
            PumpSetting = _settingsHz.Count;
            _settingsHz.Add(hz);
        }
    }

    private LineMeter? MeterOf(Role line) => line == Role.ArterialLine ? _arterial : _venous;

    private static bool HasStepped(LineMeter? line) => Math.Abs(line?.StepMmHg ?? 0) > SuddenStepMmHg;

    private static bool IsSame(double aHz, double bHz) => Math.Abs(aHz - bHz) <= SameSpeed * aHz;
}
