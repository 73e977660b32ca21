using EdgeIdh.Chair.Study;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Chair.Sessions;

/// <summary>A row of features or an event, with its number and its time by the wall clock.</summary>
internal sealed record NumberedOutput(long Seq, DateTimeOffset Time, Output Output);

/// <summary>
/// A monitor whose features and events come out numbered. It depends on recorded inputs alone, so a replay gives each
/// the <c>seq</c> and the <c>time</c> that it had.
/// </summary>
internal sealed class NumberedMonitor
{
    private ClockMark _clock;
    private Blinding? _blinding;
    private long _seq;
    private double _publishedUntilS;

    /// <param name="methods">A recording does not hold them.</param>
    public NumberedMonitor(RecordingHeader header, MethodList methods)
    {
        _clock = FirstClockOf(header);
        Monitor = new SessionMonitor(header.Layout, header.Settings with { Methods = methods }, Emit);
    }

    public SessionMonitor Monitor { get; }

    public Action<NumberedOutput>? OnNumbered { get; set; }

    /// <summary>Told of each row of a blinded session, with nothing hidden.</summary>
    public Action<NumberedOutput>? OnUnblinded { get; set; }

    /// <summary>Told of every output, numbered or not.</summary>
    public Action<Output>? OnOutput { get; set; }

    /// <summary>Told of each method that throws, in a replay too.</summary>
    public Action<MethodFailed>? OnFailure { get; init; }

    public static ClockMark FirstClockOf(RecordingHeader header) =>
        new(header.Started?.ToUnixTimeMilliseconds() ?? 0, header.Speed ?? 1);

    public void Take(SessionInput input)
    {
        if (input.Entry is ClockMark clock)
        {
            _clock = clock;
        }
        else if (input.Entry is StudyMark study)
        {
            _blinding = study.Terms is null ? null : new Blinding();
        }
        else if (input.Entry is ResumeMark resume)
        {
            _seq = resume.Exact ? Math.Max(_seq, resume.Seq) : resume.Seq;
            _publishedUntilS = resume.PublishedUntilS;
        }

        Monitor.Take(input);
    }

    private void Emit(Output output)
    {
        OnOutput?.Invoke(output);
        if (output is MethodFailed failed)
            OnFailure?.Invoke(failed);

        // Where the recording lost its end, rows for that time went out already, and with values in them.
        bool isNewRow = output is FeatureRow && output.TimeS > _publishedUntilS;
        if (!isNewRow && output is not SessionEvent)
            return;

        Output? shown = _blinding is null ? output : _blinding.Hide(output);
        if (shown is null)
            return;

        _seq++;
        DateTimeOffset origin = DateTimeOffset.FromUnixTimeMilliseconds(_clock.OriginUnixMs);
        DateTimeOffset time = origin.AddSeconds(output.TimeS / _clock.Speed);
        OnNumbered?.Invoke(new NumberedOutput(_seq, time, shown));
        if (isNewRow && _blinding is not null)
            OnUnblinded?.Invoke(new NumberedOutput(_seq, time, output));
    }
}
