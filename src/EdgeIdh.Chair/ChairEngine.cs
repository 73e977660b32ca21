using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Hardware.Panel;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair;

/// <summary>The one thread that opens, feeds and ends sessions. It meets the network only at the desk and the outbox.</summary>
internal sealed partial class ChairEngine(Surroundings chair, CommandDesk desk, DiskBudget? budget) : IDisposable
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(50), ReceiptWait = TimeSpan.FromSeconds(12);

    private readonly SessionOpener _opener = new(chair);
    private readonly Announcer _announcer = new(chair, budget);
    private bool _begun, _startDue = chair.Settings.AutoStart;
    private volatile bool _retiring;
    private long? _publishedAt;
    private long _progress;

    public LiveSession? Session { get; private set; }

    public bool HasRetired { get; private set; }

    /// <summary>Counts the steps that got somewhere: in a live session, only those that took samples.</summary>
    public long Progress => Interlocked.Read(ref _progress);

    /// <summary>Has <see cref="Run"/> return once no session is open. Any thread may call it.</summary>
    public void RetireWhenIdle() => _retiring = true;

    /// <summary>Runs until cancelled or, with <see cref="ChairSettings.AutoStart"/>, until the session is over and delivered.</summary>
    public void Run(CancellationToken cancellation)
    {
        try
        {
            for (TimeSpan wait = TimeSpan.Zero; !cancellation.IsCancellationRequested && !IsDone();)
                wait = Step(wait);
            HasRetired = IsDone();
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Waits up to a time for a command, and then does the next thing that is due.</summary>
    /// <returns>How long until there is more to do.</returns>
    public TimeSpan Step(TimeSpan wait)
    {
        if (!_begun)
            Begin();
        if (Session is null && _startDue)
            (Session, _startDue) = (_opener.Start(), false);
        else if (desk.Take(wait) is { } request)
            Answer(desk.Serve(request, Apply));

        double? beforeS = Session?.TimeS;
        wait = Session?.Advance() ?? IdleWait;
        if (Session is null or { IsRecovering: true } || Session.TimeS > beforeS)
            Interlocked.Increment(ref _progress);
        if (Session is not null)
            _opener.Reconsider(Session);
        if (chair.Settings.Source.Instruments?.Panel is { } panel)
            Attend(panel);
        _announcer.Update(Session);
        Session?.Commit();
        if (Session is { HasEnded: true })
            Close();
        return wait;
    }

    /// <summary>An open session stays open, for the next run to take up, unless it is not recorded.</summary>
    public void Dispose()
    {
        if (chair.Data is null)
            Session?.End();
        Close();
    }

    private void Begin()
    {
        (_begun, Session) = (true, _opener.TakeUp());
        _startDue &= Session?.Playhead is null;
        desk.Remember(_opener.AppliedIds);
    }

    // What the broker has taken may yet be lost there, so the chair stays a moment for a gateway that it can hear.
    private bool IsDone()
    {
        if (_retiring && _begun && !chair.Settings.AutoStart && Session is null)
            return true;
        if (!_begun || !chair.Settings.AutoStart || _startDue || Session is not null || !chair.Outbox.IsEmpty)
            return false;

        _publishedAt ??= chair.Time.GetTimestamp();
        Backlog backlog = chair.Outbox.Backlog;
        return backlog.Undelivered == 0 || chair.LinkTrouble() is not null || chair.Time.GetElapsedTime(_publishedAt.Value) >= ReceiptWait;
    }

    private void Attend(FrontPanel panel)
    {
        if (panel.TryTake(out Press press) && Bedside.Meaning(press, Session?.Alarms) is { } command)
            Apply(command);
        panel.Show(Bedside.Indication(Session?.Alarms));
    }

    private void Answer(Message reply)
    {
        if (Session is null)
            chair.Outbox.Post(reply);
        else
            Session.Post(reply);
    }

    private string? Apply(Command command)
    {
        if (command is ResendStateCommand)
        {
            chair.Outbox.ResendState();
            _announcer.PostHealth(Session);
            return null;
        }

        if (Session is { Playhead: null })
            return "The chair is still closing its last session. Try again in a moment.";
        if (Session is null && command is StartCommand && !chair.Settings.AutoStart)
            Session = _opener.Start();
        return Session is not null ? Session.Apply(command)
            : chair.Settings.AutoStart ? "The session has ended, and the chair is about to exit."
            : "No session is open. Start one first.";
    }

    private void Close()
    {
        if (Session is not { } session)
            return;

        Session = null;
        session.Dispose();
        if (!session.HasEnded)
        {
            LogSuspended(chair.Logger, session.Id);
            return;
        }

        LogEnded(chair.Logger, session.Id, chair.Outbox.Backlog.Undelivered);
        _announcer.Update(null);
    }

    [LoggerMessage(LogLevel.Information, "Session {Session} ended, with {Backlog} messages still to deliver.")]
    private static partial void LogEnded(ILogger logger, string session, long backlog);

    [LoggerMessage(LogLevel.Information, "Session {Session} stays open, and goes on when the chair is next started on this folder.")]
    private static partial void LogSuspended(ILogger logger, string session);
}
