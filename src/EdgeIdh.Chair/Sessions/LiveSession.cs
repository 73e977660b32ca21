using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Sessions;

/// <summary>One session at a chair. Every input is recorded and then monitored, and every output is posted once its input is safe.</summary>
internal sealed partial class LiveSession : IDisposable
{
    // A played-back source waits rather than queue more than this behind a replay.
    private const int MostWaitingInputs = 600;

    private static readonly TimeSpan ReplayWait = TimeSpan.FromMilliseconds(20);

    private readonly Surroundings _chair;
    private readonly Playhead? _playhead;
    private readonly Journal _journal;
    private readonly Numbering _numbering;
    private readonly WaveformTap _tap;
    private readonly Func<Place> _place;
    private Recovery? _recovery;
    private Place? _inherited;
    private ClockMark _clock;
    private bool _storageFault, _linkLost;

    /// <summary>A new session.</summary>
    public LiveSession(Surroundings chair, RecordingHeader header, Playhead playhead)
        : this(chair, header, playhead, soundBytes: 0, Numbering.ClockOf(header)) => GoLive();

    /// <summary>A session that was left open, and is now replayed.</summary>
    /// <param name="playhead">Null if it is only to be closed.</param>
    public LiveSession(Surroundings chair, Remains remains, Place place, Playhead? playhead)
        : this(chair, remains.Header, playhead, remains.SoundBytes, remains.Clock)
    {
        long knownSeq = chair.Outbox.Backlog.Open(Id).Count;
        bool exact = place.Exact && place.Software == Product.Version;
        (_recovery, _inherited) = (new Recovery(remains, _numbering, knownSeq, exact), place with { Seq = Math.Max(place.Seq, knownSeq) });
        if (!remains.HasEnded || !exact)
            Take(new ResumeMark(_inherited.Seq, place.PublishedUntilS, exact));
    }

    private LiveSession(Surroundings chair, RecordingHeader header, Playhead? playhead, long soundBytes, ClockMark clock)
    {
        (_chair, _playhead, _clock, _place, Id, Layout) = (chair, playhead, clock, Place, header.Session!, header.Layout);
        _journal = new Journal(chair.Data, header, soundBytes, chair.Outbox, chair.Time);
        _numbering = new Numbering(header);
        _tap = new WaveformTap(Id, Layout, chair.Time);
    }

    public string Id { get; }

    public SignalLayout Layout { get; }

    public Playhead? Playhead => _playhead;

    public bool IsRecovering => _recovery is not null;

    public bool HasEnded => _recovery is null && Monitor.HasEnded;

    public AlarmPanel Alarms => _recovery?.Sentry.Alarms ?? Monitor.Alarms;

    public double TimeS => Monitor.TimeS;

    public SessionFacts Facts => Monitor.Facts;

    private SessionMonitor Monitor => _recovery?.Sentry.Monitor ?? _numbering.Monitor;

    /// <summary>Takes the feed's next input if it is due, and notes any change in the chair's own condition.</summary>
    /// <returns>How long until there is more to do.</returns>
    public TimeSpan Advance()
    {
        if (_recovery is { HasReplayed: true })
            GoLive();
        if (_playhead is null or { HasEnded: true } || Monitor.HasEnded)
        {
            if (_recovery is null)
                Monitor.Finish();
            return _recovery is null ? TimeSpan.Zero : ReplayWait;
        }

        if (_recovery?.Waiting > MostWaitingInputs && _chair.Settings.Source.Instruments is null)
            return ReplayWait;
        if (_playhead.TryTake(out SessionInput input, out TimeSpan wait))
            Take(input);

        // Not before the first sample, so that a session's first event is its start.
        if (Monitor.Samples > 0)
            Review(_playhead);
        return wait;
    }

    /// <returns>Why the command was refused, or null.</returns>
    public string? Apply(JournalEntry command)
    {
        if (Monitor.Refusal(command) is { } refusal)
            return refusal;

        if (command is WaveformCommand waveform)
            _tap.Ask(waveform.DurationS);
        else
            Take(command);
        return null;
    }

    /// <summary>Posts a message once all that the session has been given so far is on the disk.</summary>
    public void Post(Message message) => _journal.Post(message);

    /// <summary>Call after every step.</summary>
    public void Commit() => _journal.Commit(_place);

    /// <summary>Ends a session that nobody could take up again.</summary>
    public void End() => Monitor.Finish();

    /// <summary>A session that has not ended stays open on the disk.</summary>
    public void Dispose()
    {
        _recovery?.Dispose();
        _journal.Close(_place, HasEnded);
        _journal.Dispose();
        _playhead?.Dispose();
    }

    private void GoLive()
    {
        using Recovery? recovery = _recovery;
        foreach ((Message message, long seq) in recovery?.Finish() ?? [])
            _journal.Post(message, seq);

        // Numbers that went out and that no replay can make again must still be filled, or no receipt could pass them.
        if (_inherited is { Seq: > 0 and var lastSeq })
            _journal.Post(Payloads.Lost(Id, lastSeq), lastSeq);
        (_recovery, _inherited, _numbering.OnOutput) = (null, null, Observe);
        _numbering.OnMessage = (message, seq) => _journal.Post(message, seq);
    }

    private void Take(JournalEntry command) => Take(SessionInput.Of(command));

    private void Take(SessionInput input)
    {
        _journal.Write(input);
        if (_recovery is not null)
        {
            _recovery.Take(input);
            return;
        }

        _numbering.Take(input);
        if (Monitor.TakeCuffRequest())
            _playhead?.RequestCuffReading();
        if (input.Entry is null && _tap.Add(input.Samples, Monitor) is { } waveform)
            _chair.Outbox.Post(waveform);
    }

    /// <summary>Whatever the chair knows and the monitor cannot see becomes a command, so that a replay knows it too.</summary>
    private void Review(Playhead playhead)
    {
        if (_journal.Trouble is var disk && disk is not null != _storageFault)
        {
            if (_storageFault = disk is not null)
                LogDiskFailed(_chair.Logger, disk!);
            Take(new FaultMark(Alarm.StorageFault, disk is null ? null : "The disk is full or has failed, so the session is not being recorded. Monitoring goes on. Call a technician."));
        }

        if (_chair.LinkTrouble() is var link && link is not null != _linkLost)
        {
            _linkLost = link is not null;
            Take(new FaultMark(Alarm.LinkLost, link));
        }

        double speed = _chair.Settings.Speed;
        long originUnixMs = _chair.Clock.Now.AddSeconds(-playhead.DueS / speed).ToUnixTimeMilliseconds();
        if (speed != _clock.Speed || (Math.Abs(originUnixMs - _clock.OriginUnixMs) > ChairClock.Tolerance.TotalMilliseconds && _chair.Clock.IsTrusted))
            Take(_clock = new ClockMark(originUnixMs, speed));
    }

    private Place Place() => new(
        Id, _inherited?.Seq ?? _numbering.Seq, Math.Max(TimeS, _inherited?.PublishedUntilS ?? 0), _playhead?.ReachedS ?? TimeS, Exact: true, Product.Version,
        _chair.Board.BootId, _chair.Board.Uptime().TotalSeconds, _chair.Clock.IsTrusted ? _chair.Clock.Now : null);

    private void Observe(Output output)
    {
        if (output is BeatRow beat)
            _tap.Add(beat);
        else if (output is AlarmChanged alarm)
            LogAlarm(_chair.Logger, alarm.TimeS, alarm.Name, alarm.State, alarm.Reason);
    }

    [LoggerMessage(LogLevel.Information, "{TimeS:0.#} s: {Alarm} {State}. {Reason}")]
    private static partial void LogAlarm(ILogger logger, double timeS, string alarm, AlarmState state, string reason);

    [LoggerMessage(LogLevel.Error, "The session is not being recorded: {Failure}")]
    private static partial void LogDiskFailed(ILogger logger, string failure);
}
