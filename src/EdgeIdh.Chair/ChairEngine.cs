using EdgeIdh.Chair.Commands;
using EdgeIdh.Chair.Recovery;
using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Hardware.Panel;
using EdgeIdh.Messaging;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair;

/// <summary>
/// Opens, feeds and ends a chair's sessions. Its host calls <see cref="Step(TimeSpan)"/>, from one thread at a time.
/// It meets the network only at the inbox and the outbox.
/// </summary>
internal sealed partial class ChairEngine : IDisposable
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan ReplyWait = TimeSpan.FromMilliseconds(2);
    private static readonly TimeSpan ReceiptWait = TimeSpan.FromSeconds(12);

    private readonly ChairServices _chair;
    private readonly ILinkStatus _link;
    private readonly SessionOpener _opener;
    private readonly SessionResumer _resumer;
    private readonly CommandHandler _commands;
    private readonly DatedInputs _dated;
    private readonly StatePublisher _state;
    private readonly Queue<CommandRequest> _deferred = new();
    private bool _hasBegun;
    private bool _isStartDue;
    private volatile bool _isRetiring;
    private long? _allPublishedAt;
    private long _progress;

    /// <param name="moreHealth">Members of <c>health</c> that only the host knows.</param>
    public ChairEngine(ChairServices chair, ILinkStatus link, Func<IEnumerable<Field>> moreHealth)
    {
        _chair = chair;
        _link = link;
        _opener = new SessionOpener(chair);
        _resumer = new SessionResumer(chair, _opener);
        _commands = new CommandHandler(chair, link);
        _dated = new DatedInputs(chair);
        _state = new StatePublisher(chair, moreHealth);
        _isStartDue = chair.Settings.AutoStart;
    }

    public LiveSession? Session { get; private set; }

    /// <summary>A step would find a command to serve.</summary>
    public bool HasCommands => _chair.Inbox.HasCommands || IsDeferredDue;

    /// <summary>A reply waits for the disk, and it takes a step to post it.</summary>
    public bool HasReplies => _commands.HasReplies;

    private bool IsDeferredDue => _deferred.Count > 0 && Session is not { IsEnding: true };

    /// <summary>Counts the steps that got somewhere: in a live session, only those that took samples.</summary>
    public long Progress => Interlocked.Read(ref _progress);

    /// <summary>Makes it <see cref="IsDone"/> once no session is open. Any thread may call it.</summary>
    public void RetireWhenIdle() => _isRetiring = true;

    /// <summary>It has retired or, with <see cref="ChairSettings.AutoStart"/>, its one session is delivered.</summary>
    public bool IsDone()
    {
        if (!_hasBegun || Session is not null)
            return false;
        if (!_chair.Settings.AutoStart)
            return _isRetiring;
        if (_isStartDue || _commands.HasReplies || !_chair.Outbox.IsEmpty)
            return false;

        // What the broker has taken may yet be lost there, so the chair stays a moment for a gateway that it can hear.
        _allPublishedAt ??= _chair.Time.GetTimestamp();
        return _chair.Outbox.Backlog.Undelivered == 0
            || _link.Trouble is not null
            || _chair.Time.GetElapsedTime(_allPublishedAt.Value) >= ReceiptWait;
    }

    /// <summary>Waits up to a time for a command, and then does the next thing that is due.</summary>
    /// <returns>How long until there is more to do.</returns>
    public TimeSpan Step(TimeSpan wait) => Step(wait, takesCommand: true);

    /// <inheritdoc cref="Step(TimeSpan)" path="/returns"/>
    public TimeSpan StepWithoutCommand() => Step(TimeSpan.Zero, takesCommand: false);

    /// <summary>An open session stays open, for the next run to take up, unless it is not recorded.</summary>
    public void Dispose()
    {
        if (_chair.Data is null)
            Session?.End();
        Close();
        _chair.Inbox.NoteCaughtUp();
    }

    private TimeSpan Step(TimeSpan wait, bool takesCommand)
    {
        // Read before the checkpoint is looked for, since that comes first.
        bool hasHeardBroker = _chair.Inbox.HasHeardBroker;
        if (!_hasBegun)
            Begin();
        if (_chair.Inbox.NextCheckpoint() is { } checkpoint)
            Restore(checkpoint);
        _resumer.Review(Session, hasHeardBroker);

        if (Session is null && _isStartDue && !_resumer.IsAwaitingCheckpoint)
            Start(isTrial: false);
        else if (takesCommand)
            ServeNext(wait);

        wait = AdvanceSession();
        if (_chair.Settings.Source.Instruments?.Panel is { } panel)
            Attend(panel);
        Publish();
        if (Session is { HasEnded: true })
            Close();
        if (hasHeardBroker)
            _chair.Inbox.NoteCaughtUp();
        return _commands.HasReplies && wait > ReplyWait ? ReplyWait : wait;
    }

    private void Begin()
    {
        _hasBegun = true;
        Continue(_resumer.TakeUp());
    }

    private void Continue(LiveSession? session)
    {
        Session = session;
        if (session is { IsEnding: false })
            _isStartDue = false;
    }

    private void Restore(Checkpoint checkpoint)
    {
        LiveSession? before = Session;
        Continue(_resumer.Restore(checkpoint, before));
        if (Session != before)
            _state.ForgetAlarms();

        // The link's first words must already hold the alarms that have come back.
        Publish();
        Session?.ReleaseHeldMessages();
    }

    private void Start(bool isTrial)
    {
        _resumer.CloseUnreadable();
        Continue(_opener.Start(isTrial));
        Session!.JoinStudy(_chair.Study.Running);
    }

    private void ServeNext(TimeSpan wait)
    {
        CommandRequest? request = IsDeferredDue ? _deferred.Dequeue() : _chair.Inbox.NextCommand(wait);
        if (request is null)
            return;

        // A real machine ends a trial. Its report then waits, like any that comes as a session closes, for the next.
        if (request.Command is MachineCommand { Simulated: false } && Session is { IsTrial: true })
            Session.Apply(new StopCommand { By = MachineCommand.Author });
        if (request.Command is MachineCommand && Session is { IsEnding: true })
            _deferred.Enqueue(request);
        else
            _commands.Serve(request, Session, Apply);
    }

    private TimeSpan AdvanceSession()
    {
        if (Session is { IsEnding: false })
            Session.JoinStudy(_chair.Study.For(Session.Notes.Study, Session.Age));

        double? beforeS = Session?.TimeS;
        TimeSpan wait = Session?.Advance(_link) ?? IdleWait;
        if (Session is null or { IsRecovering: true } or { IsEnding: true } || Session.TimeS > beforeS)
            Interlocked.Increment(ref _progress);
        return wait;
    }

    private void Attend(FrontPanel panel)
    {
        if (panel.TryTake(out Press press) && PanelRules.Meaning(press, Session?.Alarms) is { } command)
            Apply(command);
        panel.Show(PanelRules.Indication(Session?.Alarms));
    }

    private void Publish()
    {
        while (_commands.NextReply() is { } reply)
            _state.Post(Session, reply);
        _state.Update(Session);
        Session?.Commit();
    }

    /// <returns>Why the command was refused, or null.</returns>
    private string? Apply(Command command)
    {
        if (command is ResendStateCommand)
        {
            _chair.Outbox.ResendState();
            _state.PostHealth(Session);
            return null;
        }

        if (Session is null && _chair.Settings.AutoStart)
            return "The session has ended, and the chair is about to exit.";
        if (command is MachineCommand machine)
            return ApplyMachine(machine);
        if (Session is null && command is StartCommand)
            Start(isTrial: false);
        if (Session is not { IsEnding: false })
            return "No session is open. Start one first.";
        if (command is CuffCommand { Time: { } time } late)
            return _dated.ApplyLate(late, time, Session);
        return Session.Apply(command);
    }

    private string? ApplyMachine(MachineCommand command)
    {
        if (Session is null && _dated.StartsSession(command))
        {
            Start(isTrial: command.Simulated);
            Session!.Apply(new StartCommand { By = MachineCommand.Author });
        }

        return _dated.Apply(command, Session);
    }

    private void Close()
    {
        if (Session is not { } session)
            return;

        Session = null;
        if (session.HasEnded && session.Notes.Stop?.By != SessionResumer.By)
            NoteEnd(session);
        session.Dispose();
        if (!session.HasEnded)
        {
            LogSuspended(_chair.Logger, session.Id);
            return;
        }

        LogEnded(_chair.Logger, session.Id, _chair.Outbox.Backlog.Undelivered);
        _state.Update(null);
    }

    private void NoteEnd(LiveSession session)
    {
        MachineTreatment treatment = session.Notes.Treatment;
        MachineTreatment? running = treatment.InTreatment ? treatment : null;
        _chair.Previous.NoteEnd(new SessionEnd(_chair.Clock.Now, running, session.IsTrial));
    }

    [LoggerMessage(LogLevel.Information, "Session {Session} ended, with {Backlog} messages still to deliver.")]
    private static partial void LogEnded(ILogger logger, string session, long backlog);

    [LoggerMessage(
        LogLevel.Information,
        "Session {Session} stays open, and goes on when the chair is next started on this folder.")]
    private static partial void LogSuspended(ILogger logger, string session);
}
