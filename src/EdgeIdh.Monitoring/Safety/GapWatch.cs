using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>Raises <c>samples_lost</c> for gaps in the stream.</summary>
internal sealed class GapWatch(AlarmBoard board, SignalLayout layout)
{
    private const double BlindAfterS = 5;
    private const double ShownForS = 30;
    private const string Blind =
        "No samples are arriving, so nothing is monitored. Use the cuff, and check the unit's power and cables.";

    private long _lostSamples;
    private long _gapSamples;
    private long _reportedSamples;
    private double _lastLossS;

    public bool IsInGap => _gapSamples > 0;

    /// <summary>Notes each run of samples, lost or not, that ends at a time.</summary>
    public void Note(SampleBlock block, double timeS)
    {
        if (!block.IsGap)
        {
            _gapSamples = 0;
            return;
        }

        _gapSamples += block.Length;
        _lostSamples += block.Length;
        _lastLossS = timeS;
    }

    public void Tick(double timeS)
    {
        // A chair with no sensor has no signal to lose. Its gap is only the time that it was off.
        if (_lostSamples == 0 || layout.Channels.Count == 0)
            return;

        if (!IsInGap && timeS - _lastLossS >= ShownForS)
        {
            board.Release(Alarm.SamplesLost, $"Sampling is steady again. In all, {Loss()} lost.");
            _lostSamples = 0;
            _reportedSamples = 0;
        }
        else if (_gapSamples >= BlindAfterS * layout.RateHz)
        {
            board.Set(Alarm.SamplesLost, AlarmPriority.Medium, Blind);
        }
        else if (_lostSamples != _reportedSamples)
        {
            _reportedSamples = _lostSamples;
            board.Set(Alarm.SamplesLost, $"{Loss()} lost. If it happens again, call a technician.");
        }
    }

    private string Loss() => _lostSamples == 1
        ? "1 sample was"
        : $"{_lostSamples} samples ({_lostSamples / layout.RateHz:0.###} s) were";
}
