using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods;

/// <summary>For a method that reads the PPG's size: finds where that size is the sensor's doing.</summary>
internal sealed class PpgGainCheck(IMethodHost host)
{
    public const string SetAsAutoScaled = "The PPG is auto-scaled, which hides the fall that this looks for.";

    public const string FoundAutoScaled =
        "The PPG looks auto-scaled, as a monitor's is, which hides the fall that this looks for. "
        + "If its gain is fixed, set ppg_auto_scaled to false.";

    private readonly SensorChangeDetector _changes = new(Role.Ppg, host.Layout.RateHz);
    private readonly AutoGainDetector? _autoGain = host.Settings.PpgAutoScaled is null ? new() : null;

    public bool LooksAutoScaled => _autoGain is { IsFound: true };

    public void Push(ReadOnlySpan<double> samples) => _changes.Push(samples);

    /// <returns>A step in gain or a refitting, if this beat has confirmed one.</returns>
    public SensorChange? Add(Beat beat)
    {
        _autoGain?.Add(beat);
        return _changes.Add(beat);
    }
}
