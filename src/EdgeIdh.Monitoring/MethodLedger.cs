using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring;

/// <summary>Keeps account of which methods have given a result, and says why the others have not.</summary>
internal sealed class MethodLedger(SignalLayout layout, MonitorSettings settings, Measurements measurements)
{
    private bool _ring, _nippg, _resistance, _feedbackError;

    public void Note(FeatureRow row)
    {
        _ring |= row.Ring is not null;
        _nippg |= row.Nippg is not null;
        _resistance |= row.Feedback is not null;
        _feedbackError |= row.Feedback is { ErrorSd: not double.NaN };
    }

    public IReadOnlyList<MethodStatus> Statuses()
    {
        Channel? ring = layout.Channels.FirstOrDefault(channel => channel.Role == Role.Ring), ppg = layout.Channels.FirstOrDefault(channel => channel.Role == Role.Ppg);
        string? noRing = ring is null ? "There is no ring signal." : null;
        string? noPpg = ppg is null ? "There is no PPG." : settings.PpgAutoScaled ? "The PPG is auto-scaled, which hides the fall that this looks for." : null;
        string onRing = ring is { StandIn: true } ? $"{ring.Name}, a stand-in for the ring" : $"{ring?.Name}";
        CuffMethod cuff = measurements.Cuff;
        int judged = cuff.Verdicts.Count(verdict => verdict.Verdict != Verdict.Unchecked);
        BeatPressures pressures = measurements.Pressures;
        return
        [
            new(Method.Ring.Name(), _ring, _ring ? $"Ran on {onRing}." : noRing ?? $"{ring!.Name} never showed enough clean beats."),
            new(Method.Cuff.Name(), judged > 0, cuff.Unavailable
                ?? (judged > 0 ? $"Checked {judged} of {cuff.Verdicts.Count} readings against line pressure." : "No cuff reading had a line pressure to be checked against.")),
            new(Method.Nippg.Name(), _nippg, _nippg ? $"Ran on {ppg!.Name}, taken not to be auto-scaled." : noPpg ?? $"{ppg!.Name} never had the five clean minutes that set its start."),
            new(Method.MedianHybrid.Name(), pressures.Beats > 0, (pressures.Beats, pressures.Source) switch
            {
                (0, PressureSource.Estimate) => "There are no beat pressures, and no estimate at any beat.",
                (0, var source) => $"The {source.Name()} signal had no clean beat with a possible pressure.",
                (var beats, PressureSource.Estimate) => $"Ran on the cuff method's estimate at {beats} beats, which is no measurement.",
                var (beats, source) => $"Ran on {beats} beats of {source.Name()}.",
            }),
            new(Method.Feedback.Name(), _feedbackError, _feedbackError ? $"Ran on {ppg!.Name} and {onRing}." : noRing ?? noPpg ?? (_resistance
                ? "It gave resistance only: its error needs a cuff reading and four clean minutes."
                : "The ring and the PPG never agreed for the 30 s that set its start.")),
        ];
    }
}

public enum Method
{
    Ring,
    Cuff,
    Nippg,
    MedianHybrid,
    Feedback,
}
