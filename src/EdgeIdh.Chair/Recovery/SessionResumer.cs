using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Recordings.Idh;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Recovery;

/// <summary>
/// Decides what becomes of a session that the last run left open, by the disk and then by any checkpoint.
/// </summary>
internal sealed partial class SessionResumer(ChairServices chair, SessionOpener opener)
{
    /// <summary>The <c>by</c> of a session that the chair closes itself.</summary>
    public const string By = "chair";

    private const string OpenForHours = "it was left open for hours";

    // How long the broker's word is awaited. A session that is only to be closed keeps the next patient waiting.
    private static readonly TimeSpan BrokerWait = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan BrokerWaitToClose = TimeSpan.FromSeconds(10);

    private readonly long _startedAt = chair.Time.GetTimestamp();
    private UnsureResume? _unsure;
    private SessionPosition? _unreadable;
    private string? _endedOnDisk;

    /// <summary>The open session's recording cannot be read, and a checkpoint may yet bring it back.</summary>
    public bool IsAwaitingCheckpoint => _unreadable is not null;

    /// <returns>Null if none was left open. One that may not go on ends once it is replayed.</returns>
    public LiveSession? TakeUp()
    {
        if (chair.Data?.Bookmark.Found is not { } position)
            return null;
        if (TryRead(chair.Data.RecordingPath(position.Session!)) is not { } recovered)
        {
            _unreadable = position;
            return null;
        }

        foreach (Command applied in recovered.Entries.OfType<Command>())
            chair.Answers.NoteApplied(applied);
        if (recovered.HasEnded)
        {
            _endedOnDisk = position.Session;
            return LiveSession.Resume(chair, recovered, position, pacer: null);
        }

        if (Downtime.Since(position, chair).IsTooLongAfter(position, recovered.Clock.Speed))
            return Close(recovered, position, OpenForHours);

        FeedPacer pacer = opener.OpenFeed();
        if (opener.IsSameSource(recovered.Header, pacer.Layout))
            return GoOn(recovered, position, pacer);

        pacer.Dispose();
        return Close(recovered, position, "the chair's source or id has changed");
    }

    /// <summary>Acts on what an earlier run left with the broker because its disk had failed.</summary>
    /// <returns>The session that is open now.</returns>
    public LiveSession? Restore(Checkpoint checkpoint, LiveSession? open)
    {
        if (chair.Checkpoints is not { } keeper || checkpoint.Sessions.Count == 0)
            return open;

        string? bookmarked = chair.Data!.Bookmark.Found?.Session;
        if (checkpoint.Owner != keeper.Owner && !checkpoint.Sessions.Any(each => each.Position.Session == bookmarked))
            return open;

        chair.Answers.AddUnknown(checkpoint.Answers);
        chair.Answers.SaveInBackground();
        foreach (SessionSnapshot snapshot in checkpoint.Sessions)
            open = snapshot.HasEnded ? RestoreEnded(snapshot, open) : RestoreOpen(snapshot, open);

        // An open session's journal clears the checkpoint once the disk has caught up.
        if (open is null && chair.Data.Bookmark.TryClose(checkpoint.Sessions[^1].Position.Session!))
            keeper.Clear();
        return open;
    }

    /// <summary>Call it at every step.</summary>
    public void Review(LiveSession? open, bool hasHeardBroker)
    {
        TimeSpan longestWait = open is { IsEnding: false } ? BrokerWait : BrokerWaitToClose;
        if (hasHeardBroker || chair.Time.GetElapsedTime(_startedAt) >= longestWait)
        {
            open?.ReleaseNumbers();
            CloseUnreadable();
        }

        if (_unsure is { } unsure && unsure.Session == open && chair.Clock.IsTrusted)
        {
            _unsure = null;
            Reconsider(unsure);
        }
    }

    /// <summary>Gives up waiting for a checkpoint of a session whose recording cannot be read.</summary>
    public void CloseUnreadable()
    {
        if (_unreadable is { } position)
            EndWithoutRecording(position);
    }

    private LiveSession GoOn(RecoveredSession recovered, SessionPosition position, FeedPacer pacer)
    {
        double speed = recovered.Clock.Speed;
        Downtime downtime = Downtime.Since(position, chair);
        pacer.ResumeAfter(recovered.Samples, recovered.EntriesAfterLastSample);
        pacer.Lose(position.TimeS + downtime.Least.TotalSeconds * speed - recovered.TimeS);

        var session = LiveSession.Resume(chair, recovered, position, pacer);
        if (downtime.Question is { } question)
            session.Apply(new FaultMark(Alarm.ConfirmPatient, question));
        if (!downtime.IsKnown && position.Time is not null)
            _unsure = new UnsureResume(session, position, speed, chair.Time.GetTimestamp());
        LogResumed(chair.Logger, session.Id, recovered.TimeS);
        return session;
    }

    private LiveSession Close(RecoveredSession recovered, SessionPosition position, string why)
    {
        var session = LiveSession.Resume(chair, recovered, position, pacer: null);
        Stop(session, why);
        return session;
    }

    private void Stop(LiveSession session, string why)
    {
        LogClosing(chair.Logger, session.Id, why);
        session.Apply(new StopCommand { By = By });
    }

    /// <summary>
    /// Once the true time is known, so is the downtime, and the nurse may not need to be asked after all.
    /// </summary>
    private void Reconsider(UnsureResume unsure)
    {
        LiveSession session = unsure.Session;
        TimeSpan resumedAgo = chair.Time.GetElapsedTime(unsure.ResumedAt);
        Downtime downtime = Downtime.Since(unsure.Position, chair, resumedAgo);
        bool isAsking = session.Alarms.Active.Any(active => active.Alarm == Alarm.ConfirmPatient);
        if (downtime.IsTooLongAfter(unsure.Position, unsure.Speed))
        {
            if (isAsking)
                Stop(session, OpenForHours);
            return;
        }

        session.Pacer!.LoseUntil(unsure.Position.TimeS + (downtime.Least + resumedAgo).TotalSeconds * unsure.Speed);
        if (isAsking)
            session.Apply(new FaultMark(Alarm.ConfirmPatient, downtime.Question));
    }

    private LiveSession? RestoreEnded(SessionSnapshot snapshot, LiveSession? open)
    {
        string id = snapshot.Position.Session!;
        if (id == _unreadable?.Session)
            CloseLog(id, Payloads.Lost(id, snapshot.Position.Seq), snapshot.Position.Seq);
        if (id == open?.Id && id != _endedOnDisk)
        {
            LogClosing(chair.Logger, id, "it had been stopped while the disk was failing");
            open.Discard(snapshot.Position);
            open = null;
        }

        chair.Checkpoints!.Keep(snapshot);
        return open;
    }

    private LiveSession? RestoreOpen(SessionSnapshot snapshot, LiveSession? open)
    {
        SessionPosition position = snapshot.Position;
        string id = position.Session!;
        bool isUnrecorded = id == _unreadable?.Session || !File.Exists(chair.Data!.RecordingPath(id));
        bool mayGoOn = !Downtime.Since(position, chair).IsTooLongAfter(position, chair.Settings.Speed);
        if (open is null && isUnrecorded && mayGoOn)
            open = Reopen(snapshot);

        if (id == open?.Id)
        {
            int commands = open.Restore(snapshot);
            LogRestored(chair.Logger, id, commands);
            return open;
        }

        if (isUnrecorded)
            position = EndWithoutRecording(position);
        chair.Checkpoints!.Keep(snapshot with { Position = position, HasEnded = true });
        return open;
    }

    private LiveSession Reopen(SessionSnapshot snapshot)
    {
        string id = snapshot.Position.Session!;
        if (id == _unreadable?.Session)
            _unreadable = null;

        FeedPacer pacer = opener.OpenFeed();
        RecordingHeader header = opener.HeaderFor(pacer.Layout, id, snapshot.Started, snapshot.IsTrial);
        var recovered = new RecoveredSession(header);
        return GoOn(recovered, snapshot.Position with { Exact = false }, pacer);
    }

    /// <returns>Null if nothing of it can be used.</returns>
    private RecoveredSession? TryRead(string path)
    {
        try
        {
            RecoveredSession recovered = RecoveredSession.Read(path);
            if (recovered.Damage is not null)
                KeepDamagedCopy(path, recovered.Damage);
            return recovered;
        }
        catch (Exception error) when (error is BadInputException || Disk.HasFailed(error))
        {
            LogUnreadable(chair.Logger, error.Message);
            return null;
        }
    }

    private void KeepDamagedCopy(string path, string damage)
    {
        string copy = $"{path}.damaged";
        LogDamaged(chair.Logger, damage, copy);
        File.Copy(path, copy, overwrite: true);
    }

    /// <returns>The position after its last message.</returns>
    private SessionPosition EndWithoutRecording(SessionPosition position)
    {
        string id = position.Session!;
        LogClosing(chair.Logger, id, "its recording cannot be used");
        long seq = Math.Max(chair.Outbox.Backlog.Open(id).Count, position.Seq) + 1;
        var ended = new SessionEnded(position.PublishedUntilS) { By = By };
        CloseLog(id, Payloads.Numbered(id, seq, position.Time ?? chair.Clock.Now, ended), seq);
        return position with { Seq = seq };
    }

    private void CloseLog(string id, Message last, long seq)
    {
        if (id == _unreadable?.Session)
            _unreadable = null;

        SessionLog log = chair.Outbox.Backlog.Open(id);
        log.Append(seq, last);
        try
        {
            log.Finish();
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            // It is still delivered from memory.
        }

        chair.Data!.Bookmark.TryClose(id);
    }

    [LoggerMessage(
        LogLevel.Information,
        "Session {Session} goes on from {TimeS:0.#} s. "
        + "Only a low pressure is watched for until its recording has been replayed.")]
    private static partial void LogResumed(ILogger logger, string session, double timeS);

    [LoggerMessage(
        LogLevel.Warning,
        "The disk had failed in session {Session}. The broker gave back {Commands} commands that it lacks.")]
    private static partial void LogRestored(ILogger logger, string session, int commands);

    [LoggerMessage(LogLevel.Warning, "Session {Session} is being closed, because {Why}.")]
    private static partial void LogClosing(ILogger logger, string session, string why);

    [LoggerMessage(LogLevel.Error, "The open session's recording cannot be used: {Failure}")]
    private static partial void LogUnreadable(ILogger logger, string failure);

    [LoggerMessage(
        LogLevel.Error, "{Damage} The session goes on from the damage, and the file as it was is kept as {Copy}.")]
    private static partial void LogDamaged(ILogger logger, string damage, string copy);

    /// <summary>A session that was taken up without knowing how long the chair was off.</summary>
    private sealed record UnsureResume(LiveSession Session, SessionPosition Position, double Speed, long ResumedAt);
}
