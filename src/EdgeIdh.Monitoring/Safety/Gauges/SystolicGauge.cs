using System.Runtime.InteropServices;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Safety.Gauges;

internal readonly record struct BeatPressure(double TimeS, double MmHg);

/// <summary>
/// Reads an <c>sbp</c> channel, whose values come at any spacing: alone, or each held until the next.
/// </summary>
internal sealed class SystolicGauge(double rateHz) : IPressureGauge
{
    // On a faster clock a repeated value is a held one.
    private const double FastestBeatHz = 4;

    // From this spacing on, waiting for a second value would take too long, and each is a measurement by itself.
    private const double SeldomS = 20;
    private const double StandsAloneAfterS = 18;

    // A channel is silent after some of its own intervals. Until it has shown one, five minutes is allowed for.
    private const double SilentAfterIntervals = 2.5;
    private const double SoonestSilentS = 15;
    private const double LongestIntervalS = 330;

    private readonly Plausibility _plausibility = new();
    private readonly RecentSystolics _recent = new(weakShare: 0.85, neighbourWithinS: 2.5, fewest: 2);
    private readonly Recent<double> _intervalsS = new(5);
    private readonly List<BeatPressure> _arrived = [];
    private readonly List<BeatPressure> _fresh = [];
    private long _samples;
    private double _lastSample = double.NaN;
    private double _lastPresentS;
    private double _silentAfterS = LongestIntervalS;
    private BeatPressure? _newest;
    private bool _isSeldom;
    private bool _hasDoubtedValues;

    public PressureLevel? Level { get; private set; }

    public bool IsImplausible { get; private set; }

    /// <summary>True when no value has come for much longer than is usual on this channel.</summary>
    public bool IsSilent { get; private set; }

    /// <summary>The values that the latest tick believed.</summary>
    public ReadOnlySpan<BeatPressure> Fresh => CollectionsMarshal.AsSpan(_fresh);

    private bool IsHeld => rateHz > FastestBeatHz && !double.IsNaN(_lastSample);

    public void Push(ReadOnlySpan<double> samples)
    {
        foreach (double sample in samples)
        {
            if (!double.IsNaN(sample))
            {
                _lastPresentS = _samples / rateHz;
                if (sample != _lastSample || rateHz <= FastestBeatHz)
                    _arrived.Add(new BeatPressure(_lastPresentS, sample));
            }

            _lastSample = sample;
            _samples++;
        }
    }

    public void Tick(double timeS)
    {
        _fresh.Clear();
        foreach (BeatPressure value in _arrived)
            Take(value);
        _arrived.Clear();

        // A held value that was doubted while the line settled has no successor to be believed in its place.
        if (IsImplausible && IsHeld && _plausibility.Believes(timeS, _lastSample))
            Take(new BeatPressure(_lastPresentS, _lastSample));

        IsSilent = timeS - _lastPresentS > Math.Max(_silentAfterS, SilentAfterIntervals / rateHz);
        Level = IsSilent || IsImplausible ? null : LevelAt(timeS);
    }

    private void Take(BeatPressure value)
    {
        // Many exports leave a zeroing out, so a lapse in a steady stream may have been one.
        if (IsSilent && !_isSeldom && _newest is { } last && !Plausibility.IsGrave(last.MmHg))
            _plausibility.NoteDisturbance();

        // Grave values that a better one follows were the line's own. Until then they are kept, in case they are true.
        if (_hasDoubtedValues && !Plausibility.IsGrave(value.MmHg))
            _recent.Clear();

        IsSilent = false;
        NoteInterval(value.TimeS - _newest?.TimeS);
        _newest = value;
        IsImplausible = !_plausibility.Believes(value.TimeS, value.MmHg);
        if (!Plausibility.IsPossible(value.MmHg))
            return;

        _hasDoubtedValues = IsImplausible;
        _recent.Add(value.TimeS, value.MmHg, size: value.MmHg);
        if (!IsImplausible)
            _fresh.Add(value);
    }

    private void NoteInterval(double? intervalS)
    {
        if (intervalS is null)
            return;

        _intervalsS.Add(Math.Min(intervalS.Value, LongestIntervalS));
        double longestS = 0;
        for (int age = 0; age < _intervalsS.Count; age++)
            longestS = Math.Max(longestS, _intervalsS[age]);
        _silentAfterS = Math.Max(SoonestSilentS, SilentAfterIntervals * longestS);
        _isSeldom = _intervalsS[0] >= SeldomS && (_intervalsS.Count == 1 || _intervalsS[1] >= SeldomS);
    }

    private PressureLevel? LevelAt(double timeS)
    {
        if (_newest is not { } newest)
            return null;

        // A grave value by itself is more often a zeroing than a patient, so it waits for the next.
        bool hasStood = timeS - newest.TimeS >= StandsAloneAfterS;
        bool isMeasurement = (_isSeldom || (hasStood && _intervalsS.Count == 0)) && !Plausibility.IsGrave(newest.MmHg);
        double mmHg = isMeasurement || (hasStood && IsHeld) ? newest.MmHg : _recent.LevelMmHg(timeS);
        return double.IsNaN(mmHg) ? null : new PressureLevel(mmHg, newest.TimeS, PressureKind.Systolic);
    }
}
