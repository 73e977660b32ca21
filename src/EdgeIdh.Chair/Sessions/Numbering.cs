using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// A monitor whose features and events come out as numbered messages. It depends on recorded inputs alone, so a replay
/// gives each message the <c>seq</c> and the <c>time</c> that it had.
/// </summary>
internal sealed class Numbering
{
    private readonly string _session, _sourceKind;
    private ClockMark _clock;
    private double _publishedUntilS;

    public Numbering(RecordingHeader header)
    {
        (_session, _sourceKind, _clock) = (header.Session!, header.SourceKind.Name(), ClockOf(header));
        Monitor = new SessionMonitor(header.Layout, header.Settings, Emit);
    }

    public SessionMonitor Monitor { get; }

    public long Seq { get; private set; }

    /// <summary>Messages up to this number are not wanted, as the outbox has them.</summary>
    public long KnownSeq { get; set; }

    public Action<Message, long>? OnMessage { get; set; }

    public Action<Output>? OnOutput { get; set; }

    public static ClockMark ClockOf(RecordingHeader header) => new(header.Started?.ToUnixTimeMilliseconds() ?? 0, header.Speed ?? 1);

    public void Take(SessionInput input)
    {
        if (input.Entry is ClockMark clock)
            _clock = clock;
        else if (input.Entry is ResumeMark resume)
            (Seq, _publishedUntilS) = (resume.Exact ? Math.Max(Seq, resume.Seq) : resume.Seq, resume.PublishedUntilS);
        Monitor.Take(input);
    }

    private void Emit(Output output)
    {
        OnOutput?.Invoke(output);

        // Where the recording lost its end, rows for that time went out already, and with values in them.
        if ((output is SessionEvent || (output is FeatureRow && output.TimeS > _publishedUntilS)) && ++Seq > KnownSeq)
        {
            DateTimeOffset time = DateTimeOffset.FromUnixTimeMilliseconds(_clock.OriginUnixMs).AddSeconds(output.TimeS / _clock.Speed);
            OnMessage?.Invoke(Payloads.Numbered(_session, Seq, time, output, _sourceKind), Seq);
        }
    }
}
