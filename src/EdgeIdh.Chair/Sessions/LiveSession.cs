using EdgeIdh.Chair.Recovery;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Chair.Study;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings.Idh;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// One session at a chair. Every input is recorded and then monitored, and every output is posted once its input is
/// safe. While a restarted chair replays the recording, the safety core stands in for the monitor.
/// </summary>
internal sealed partial class LiveSession : IDisposable
{
    // A played-back source waits rather than queue more than this behind a replay.
    private const int MostWaitingInputs = 600;

    private static readonly TimeSpan ReplayWait = TimeSpan.FromMilliseconds(20);

    private readonly ChairServices _chair;
    private readonly RecordingHeader _header;
    private readonly IReadOnlyList<ChannelInfo> _channels;
    private readonly Journal _journal;
    private readonly NumberedMonitor _numbered;
    private readonly MessageSequence _sequence;
    private readonly List<Command> _restored = [];
    private readonly HostWatch _host;
    private readonly WaveformTap _waveform;
    private readonly Func<SessionSnapshot> _snapshot;
    private Replay? _replay;
    private bool _isDiscarded;

    private LiveSession(ChairServices chair, RecordingHeader header, FeedPacer? pacer, RecoveredSession? recovered)
    {
        _chair = chair;
        _header = header;
        Pacer = pacer;
        _channels = header.Layout.Describe();
        _journal = new Journal(chair, header, recovered?.SoundBytes ?? 0);
        _numbered = new NumberedMonitor(header, chair.Settings.Monitor.Methods)
        {
            OnFailure = failed => LogMethodFailed(chair.Logger, failed.Error, failed.TimeS, failed.Part),
        };
        _sequence = new MessageSequence(header, _journal);
        Notes = recovered?.Notes ?? new SessionNotes();
        _host = new HostWatch(chair, recovered?.Clock ?? NumberedMonitor.FirstClockOf(header), Take);
        _waveform = new WaveformTap(Id, header.Layout, chair.Time);
        _snapshot = Snapshot;
    }

    public string Id => _header.Session!;

    /// <summary>Null for a session that was taken up only to be closed.</summary>
    public FeedPacer? Pacer { get; }

    public bool IsRecovering => _replay is not null;

    /// <summary>It takes no more input, though it may still have something to say.</summary>
    public bool IsEnding => Pacer is null or { HasEnded: true } || (_replay?.Safety.HasEnded ?? Monitor.HasEnded);

    public bool HasEnded => _isDiscarded || (!IsRecovering && Monitor.HasEnded && !_sequence.IsHolding);

    public AlarmPanel Alarms => _replay?.Safety.Alarms ?? Monitor.Alarms;

    public double TimeS => _replay?.Safety.TimeS ?? Monitor.TimeS;

    /// <summary>How long ago it began, by the wall clock.</summary>
    public TimeSpan Age => TimeSpan.FromSeconds((Pacer?.DueS ?? TimeS) / _chair.Settings.Speed);

    public SourceKind SourceKind => _header.SourceKind;

    /// <summary>A simulated machine started it at a real chair.</summary>
    public bool IsTrial => SourceKind == SourceKind.Simulated && _chair.Settings.Source.Kind == SourceKind.Hardware;

    public SessionInfo Info => new(Id, _channels, ShownFacts(), IsRecovering) { Study = Notes.Study };

    public SessionNotes Notes { get; }

    private SessionMonitor Monitor => _numbered.Monitor;

    public static LiveSession Start(ChairServices chair, RecordingHeader header, FeedPacer pacer)
    {
        var session = new LiveSession(chair, header, pacer, recovered: null);
        session.GoLive();
        return session;
    }

    /// <summary>
    /// Takes up a session that was left open. What it says from here on waits for <see cref="ReleaseNumbers"/>.
    /// </summary>
    /// <param name="pacer">Null if it is only to be closed.</param>
    public static LiveSession Resume(
        ChairServices chair, RecoveredSession recovered, SessionPosition position, FeedPacer? pacer)
    {
        var session = new LiveSession(chair, recovered.Header, pacer, recovered);
        long savedSeq = chair.Outbox.Backlog.Open(session.Id).Count;
        long takenSeq = Math.Max(position.Seq, savedSeq);
        bool isExact = position.Exact && position.Software == Product.Version;
        session._sequence.HoldAfter(position with { Seq = takenSeq });
        session._replay = new Replay(recovered, session._numbered, savedSeq, isExact, chair.RunReplay);
        if (!recovered.HasEnded || !isExact)
            session.Take(new ResumeMark(takenSeq, position.PublishedUntilS, isExact));
        return session;
    }

    /// <summary>Takes the feed's next input if it is due, and notes any change in the chair's own condition.</summary>
    /// <returns>How long until there is more to do.</returns>
    public TimeSpan Advance(ILinkStatus link)
    {
        if (_replay is { IsDone: true })
            GoLive();
        if (IsEnding)
        {
            End();
            return HasEnded ? TimeSpan.Zero : ReplayWait;
        }

        if (_replay?.WaitingInputs > MostWaitingInputs && !_chair.Settings.Source.KeepsOwnTime)
            return ReplayWait;

        // A played-back feed gives again the readings that a checkpoint has brought back.
        if (Pacer!.Next(out TimeSpan wait) is { } input && !(input.Entry is Command fed && _restored.Remove(fed)))
            Take(input);

        // Not before the first sample, so that a session's first event is its start.
        if (TimeS > 0)
        {
            _host.ReviewDisk(_journal.Failure);
            _host.ReviewLink(link.Trouble);
            _host.ReviewClock(Pacer.DueS);
        }

        return wait;
    }

    /// <returns>Why it was refused, or null.</returns>
    public string? Apply(JournalEntry entry)
    {
        string? refusal = _replay is null ? Monitor.Refusal(entry) : _replay.Safety.Refusal(entry);
        if (refusal is not null)
            return refusal;

        if (entry is WaveformCommand waveform)
            _waveform.Ask(waveform.DurationS);
        else if (entry is ScoreCommand score)
            return Record(score);
        else
            Take(entry);
        return null;
    }

    /// <summary>Blinds the session for a study, or with null ends that. The same again changes nothing.</summary>
    public void JoinStudy(StudyTerms? study)
    {
        if (study?.Id != Notes.Study?.Id)
            Take(new StudyMark(study));
    }

    /// <summary>The session's time at a moment that lies this far back. It is below 0 before the start.</summary>
    public double TimeSAt(TimeSpan age)
    {
        // Clocks agree only so well, and a new reading must not fall behind one that was typed a moment before it.
        if (age <= ChairClock.Tolerance)
            return TimeS;
        return Math.Min(TimeS, Math.Round((Age - age).TotalSeconds * _chair.Settings.Speed, 3));
    }

    /// <summary>Takes what an earlier run knew of this session and could not write down.</summary>
    /// <returns>How many commands it applied again.</returns>
    public int Restore(SessionSnapshot snapshot)
    {
        _sequence.YieldTo(snapshot.Position);
        Pacer?.LoseUntil(snapshot.Position.TimeS);
        _restored.Clear();
        foreach (Command command in Notes.Commands.MissingOf(snapshot.Commands))
        {
            if (Apply(command) is null)
                _restored.Add(command);
        }

        return _restored.Count;
    }

    /// <summary>
    /// An earlier run ended this session, and could not write that down. It is closed without another word.
    /// </summary>
    public void Discard(SessionPosition end)
    {
        _isDiscarded = true;
        _sequence.YieldTo(end);
        _sequence.DropHeld();
        Dispose();
    }

    /// <summary>No more news of numbers that are taken is to be expected.</summary>
    public void ReleaseNumbers()
    {
        if (_sequence.IsHolding && !IsRecovering)
            _sequence.Release();
    }

    /// <summary>Posts a message once all that the session has been given so far is on the disk.</summary>
    public void Post(Message message) => _journal.Post(message);

    /// <summary>Call after every step.</summary>
    public void Commit() => _journal.Commit(_snapshot);

    /// <inheritdoc cref="Journal.ReleaseHeldMessages"/>
    public void ReleaseHeldMessages() => _journal.ReleaseHeldMessages(Snapshot());

    /// <summary>The input has run out, or nobody could take the session up again.</summary>
    public void End()
    {
        if (!IsRecovering)
            Monitor.Finish();
    }

    /// <summary>A session that has not ended stays open on the disk.</summary>
    public void Dispose()
    {
        _replay?.Dispose();
        ReleaseNumbers();
        _journal.Close(Snapshot());
        _journal.Dispose();
        Pacer?.Dispose();
    }

    private void GoLive()
    {
        using Replay? replay = _replay;
        foreach (NumberedOutput numbered in replay?.Finish() ?? [])
            _sequence.Take(numbered);

        _replay = null;
        _numbered.OnNumbered = _sequence.Take;
        _numbered.OnUnblinded = PostUnblinded;
        _numbered.OnOutput = Observe;
    }

    private SessionFacts ShownFacts()
    {
        SessionFacts facts = _replay?.Safety.Facts ?? Monitor.Facts;
        return Notes.Study is not null && facts.Cuff is { } cuff ? facts with { Cuff = Blinding.Hide(cuff) } : facts;
    }

    private void PostUnblinded(NumberedOutput row) =>
        _chair.Outbox.Post(Payloads.Numbered(Id, row.Seq, row.Time, row.Output) with { Topic = Topic.Unblinded });

    /// <returns>Why it was refused, or null.</returns>
    private string? Record(ScoreCommand score)
    {
        if (Notes.ScoreNames.Count >= ScoreCommand.MostNames && !Notes.ScoreNames.Contains(score.Name))
            return $"A session takes scores under {ScoreCommand.MostNames} names, and this one has them all.";

        Take(new ScoreMark(score.Name, score.Value));
        return null;
    }

    private void Take(JournalEntry entry) => Take(SessionInput.Of(entry));

    private void Take(SessionInput input)
    {
        _journal.Write(input);
        if (input.Entry is not null)
            Notes.Add(input.Entry, TimeS);
        if (_replay is not null)
        {
            _replay.Take(input);
            return;
        }

        _numbered.Take(input);
        if (Monitor.TakeCuffRequest())
            Pacer?.RequestCuffReading();

        // The shape of a pulse is the very thing that a study hides.
        if (input.Entry is null && Notes.Study is null && _waveform.Add(input.Samples, Monitor) is { } waveform)
            _chair.Outbox.Post(waveform);
    }

    private SessionSnapshot Snapshot()
    {
        var position = new SessionPosition(
            Id,
            _sequence.TakenSeq,
            PublishedUntilS: Math.Max(TimeS, _sequence.PublishedUntilS),
            TimeS: Pacer?.ReachedS ?? TimeS,
            _sequence.IsExact,
            Product.Version,
            _chair.Computer.BootId,
            _chair.Computer.Uptime().TotalSeconds,
            Time: _chair.Clock.IsTrusted ? _chair.Clock.Now : null);
        return new SessionSnapshot(position, _header.Started, HasEnded, Notes.Commands.Json) { IsTrial = IsTrial };
    }

    private void Observe(Output output)
    {
        if (output is BeatRow beat && Notes.Study is null)
            _waveform.Add(beat);
        else if (output is AlarmChanged alarm)
            LogAlarm(_chair.Logger, alarm.TimeS, alarm.Name, alarm.State, alarm.Reason);
    }

    [LoggerMessage(LogLevel.Information, "{TimeS:0.#} s: {Alarm} {State}. {Reason}")]
    private static partial void LogAlarm(ILogger logger, double timeS, string alarm, AlarmState state, string reason);

    [LoggerMessage(LogLevel.Error, "{TimeS:0.##} s: {Part} has failed, and is off for the rest of the session.")]
    private static partial void LogMethodFailed(ILogger logger, Exception error, double timeS, string part);
}
