using System.Runtime.InteropServices;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Safety;

internal readonly record struct BeatPressure(double TimeS, double MmHg);

/// <summary>
/// The systolic pressure that a session measures without its cuff: an <c>sbp</c> channel's, or an arterial wave's.
/// </summary>
internal sealed class MeasuredPressure
{
    // Under this a line is open to the air, and an export's 0 means no reading. Over it, the line is being flushed.
    private const double LowestMmHg = 15;
    private const double HighestMmHg = CuffReading.HighestSystolicMmHg;
    private const double MedianOverS = 12;
    private const double StaleAfterS = 6;
    private const int LeastBeats = 5;

    private readonly SystolicChannel? _systolic;
    private readonly BeatDetector? _detector;
    private readonly CollapseDetector? _collapse;
    private readonly List<Beat> _beats = [];
    private readonly List<BeatPressure> _arrived = [];
    private readonly List<BeatPressure> _fresh = [];
    private readonly Recent<BeatPressure> _recent = new(11);

    public MeasuredPressure(SignalLayout layout)
    {
        bool hasWave = layout.IndexOf(Role.Abp) >= 0;
        if (layout.IndexOf(Role.Sbp) >= 0)
        {
            Source = Role.Sbp;
            _systolic = new SystolicChannel(layout.RateHz);
        }
        else if (hasWave)
        {
            Source = Role.Abp;
            _detector = new BeatDetector(Role.Abp, layout.RateHz);
        }

        if (hasWave)
            _collapse = new CollapseDetector(layout.RateHz);
    }

    /// <summary>The signal that it is read from; null if the session has none.</summary>
    public Role? Source { get; }

    /// <summary>The beats that the latest tick added.</summary>
    public ReadOnlySpan<BeatPressure> Fresh => CollectionsMarshal.AsSpan(_fresh);

    /// <summary>The median of the last few beats, or NaN.</summary>
    public double LevelMmHg { get; private set; } = double.NaN;

    /// <summary>The level of an arterial wave that has collapsed, or NaN.</summary>
    public double CollapsedMmHg { get; private set; } = double.NaN;

    private double LastBeatS => _recent.Count > 0 ? _recent[0].TimeS : double.NegativeInfinity;

    public static bool Reads(Role role) => role is Role.Abp or Role.Sbp;

    public static bool IsPossible(double systolicMmHg) => systolicMmHg is >= LowestMmHg and <= HighestMmHg;

    public void Push(Role role, ReadOnlySpan<double> samples)
    {
        if (role == Role.Sbp)
        {
            _systolic!.Push(samples, _arrived);
            return;
        }

        _detector?.Push(samples, _beats);
        _collapse!.Push(samples);
    }

    public void Tick(double timeS)
    {
        TakeArrivals();
        LevelMmHg = timeS - LastBeatS > StaleAfterS ? double.NaN : MedianMmHg();
        CollapsedMmHg = _collapse?.LevelMmHg(timeS - LastBeatS) ?? double.NaN;
    }

    /// <summary>Settles the beats that were waiting to see what followed.</summary>
    public void Finish()
    {
        _detector?.Finish(_beats);
        TakeArrivals();
    }

    private void TakeArrivals()
    {
        foreach (Beat beat in _beats)
        {
            if (beat.IsGood)
                _arrived.Add(new BeatPressure(beat.TimeS, beat.Peak));
        }

        _fresh.Clear();
        foreach (BeatPressure beat in _arrived)
        {
            if (!IsPossible(beat.MmHg))
                continue;

            _fresh.Add(beat);
            _recent.Add(beat);
        }

        _beats.Clear();
        _arrived.Clear();
    }

    private double MedianMmHg()
    {
        Span<double> pressuresMmHg = stackalloc double[_recent.Count];
        int count = 0;
        for (; count < _recent.Count && LastBeatS - _recent[count].TimeS < MedianOverS; count++)
            pressuresMmHg[count] = _recent[count].MmHg;
        return count >= LeastBeats ? Statistics.MedianInPlace(pressuresMmHg[..count]) : double.NaN;
    }
}
