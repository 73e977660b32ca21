using System.Globalization;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Sessions;

/// <summary>Starts a new session, and decides what becomes of one that the last run left open.</summary>
internal sealed partial class SessionOpener(Surroundings chair)
{
    private const string By = "chair";

    // A session that was taken up without knowing how long the chair was off.
    private (LiveSession Session, Place Place, double Speed, long Since)? _unsure;

    /// <summary>The ids of the commands that the session which was left open had applied.</summary>
    public IEnumerable<string> AppliedIds { get; private set; } = [];

    public LiveSession Start()
    {
        ChairSettings settings = chair.Settings;
        Playhead playhead = OpenPlayhead();
        playhead.Hasten(settings.HeadStartS);
        DateTimeOffset started = chair.Clock.Now.AddSeconds(-settings.HeadStartS / settings.Speed);
        var header = new RecordingHeader(playhead.Layout, settings.Monitor, settings.Source.Kind)
        {
            Source = settings.Source.Description,
            Software = Product.Version,
            Unit = settings.Id.Unit,
            Chair = settings.Id.Chair,
            Session = $"{started.UtcDateTime.ToString("yyyyMMdd'T'HHmmss'Z'", CultureInfo.InvariantCulture)}-{Guid.NewGuid().ToString("N")[..6]}",
            Started = started,
            Speed = settings.Speed,
        };
        LogStarted(chair.Logger, header.Session, settings.Source.Description);
        return new LiveSession(chair, header, playhead);
    }

    /// <returns>Null if none was left open. One that may not go on has no playhead, and ends once it is replayed.</returns>
    public LiveSession? TakeUp()
    {
        if (chair.Data?.Bookmark.Found is not { Session: { } id } place || Salvage(chair.Data, place, id) is not { } remains)
            return null;

        AppliedIds = [.. remains.Commands.OfType<Command>().Select(command => command.Id).OfType<string>()];
        double speed = remains.Clock.Speed;
        if (remains.HasEnded)
            return new LiveSession(chair, remains, place, playhead: null);
        if (Downtime.Since(place, chair.Board, chair.Clock).IsTooLongAfter(TimeSpan.FromSeconds(place.TimeS / speed)))
            return Close(remains, place, "it was left open for hours");

        Playhead playhead = OpenPlayhead();
        if (!IsSameSource(remains.Header, playhead.Layout))
        {
            playhead.Dispose();
            return Close(remains, place, "the chair's source or id has changed");
        }

        Downtime downtime = Downtime.Since(place, chair.Board, chair.Clock);
        playhead.ResumeAfter(remains.Samples, remains.LastCommands);
        playhead.Lose(place.TimeS + downtime.Least.TotalSeconds * speed - remains.TimeS);
        var session = new LiveSession(chair, remains, place, playhead);
        if (downtime.Question is { } question)
            session.Apply(new FaultMark(Alarm.ConfirmPatient, question));
        _unsure = downtime.IsKnown || place.Time is null ? null : (session, place, speed, chair.Time.GetTimestamp());
        LogResumed(chair.Logger, id, remains.TimeS);
        return session;
    }

    /// <summary>Once the true time is known, so is the downtime, and the nurse may not need to be asked after all.</summary>
    public void Reconsider(LiveSession open)
    {
        if (_unsure is not var (session, place, speed, since) || session != open || !chair.Clock.IsTrusted)
            return;

        _unsure = null;
        Downtime downtime = Downtime.Since(place, chair.Board, chair.Clock, ago: chair.Time.GetElapsedTime(since));
        bool isAsking = session.Alarms.Active.Any(active => active.Alarm == Alarm.ConfirmPatient);
        if (!downtime.IsTooLongAfter(TimeSpan.FromSeconds(place.TimeS / speed)))
        {
            session.Playhead!.Lose(downtime.Least.TotalSeconds * speed);
            if (isAsking)
                session.Apply(new FaultMark(Alarm.ConfirmPatient, downtime.Question));
        }
        else if (isAsking)
        {
            LogClosing(chair.Logger, session.Id, "it was left open for hours");
            session.Apply(new StopCommand { By = By });
        }
    }

    private Playhead OpenPlayhead() => new(chair.Settings.Source.Open(), keepsOwnTime: chair.Settings.Source.Instruments is not null, chair.Settings.Speed, chair.Time);

    // A converter's description may change with its firmware, and what matters of it is in the layout.
    private bool IsSameSource(RecordingHeader header, SignalLayout layout) =>
        header.SourceKind == chair.Settings.Source.Kind && (header.SourceKind == SourceKind.Hardware || header.Source == chair.Settings.Source.Description)
        && (header.Unit, header.Chair) == (chair.Settings.Id.Unit, chair.Settings.Id.Chair)
        && header.Layout.RateHz == layout.RateHz && header.Layout.Channels.SequenceEqual(layout.Channels);

    private LiveSession Close(Remains remains, Place place, string why)
    {
        LogClosing(chair.Logger, place.Session!, why);
        var session = new LiveSession(chair, remains, place, playhead: null);
        session.Apply(new StopCommand { By = By });
        return session;
    }

    /// <returns>Null if nothing of the recording can be used, in which case the session is told to have ended.</returns>
    private Remains? Salvage(DataFolder data, Place place, string id)
    {
        string path = data.RecordingPath(id);
        try
        {
            var remains = new Remains(path);
            if (remains.Damage is not null)
            {
                LogDamaged(chair.Logger, remains.Damage, $"{path}.damaged");
                File.Copy(path, $"{path}.damaged", overwrite: true);
            }

            return remains;
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            LogClosing(chair.Logger, id, $"its recording cannot be used ({error.Message})");
            Abandon(data, place, id);
            return null;
        }
    }

    private void Abandon(DataFolder data, Place place, string id)
    {
        SessionLog log = chair.Outbox.Backlog.Open(id);
        long seq = Math.Max(log.Count, place.Seq) + 1;
        log.Append(seq, Payloads.Numbered(id, seq, place.Time ?? chair.Clock.Now, new SessionEnded(place.PublishedUntilS) { By = By }));
        try
        {
            log.Finish();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is still delivered from memory.
        }

        data.Bookmark.Close(id);
    }

    [LoggerMessage(LogLevel.Information, "Session {Session} started on {Source}.")]
    private static partial void LogStarted(ILogger logger, string session, string source);

    [LoggerMessage(LogLevel.Information, "Session {Session} goes on from {TimeS:0.#} s. Only a low pressure is watched for until its recording has been replayed.")]
    private static partial void LogResumed(ILogger logger, string session, double timeS);

    [LoggerMessage(LogLevel.Warning, "Session {Session} is being closed, because {Why}.")]
    private static partial void LogClosing(ILogger logger, string session, string why);

    [LoggerMessage(LogLevel.Error, "{Damage} The session goes on from the damage, and the file as it was is kept as {Copy}.")]
    private static partial void LogDamaged(ILogger logger, string damage, string copy);
}
