using EdgeIdh.Chair.Commands;
using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Chair.Study;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair;

/// <summary>What a chair has that outlasts its sessions. None of it keeps a thread or a socket.</summary>
internal sealed class ChairServices : IDisposable
{
    private readonly long _startedAt;

    /// <param name="data">Null if nothing is recorded. It is disposed of with the rest.</param>
    /// <exception cref="Contracts.BadInputException">A file in the data folder is of a newer version.</exception>
    public ChairServices(
        ChairSettings settings, DataFolder? data, HostComputer computer, TimeProvider time, ILogger logger)
    {
        _startedAt = time.GetTimestamp();
        Settings = settings;
        Data = data;
        Computer = computer;
        Time = time;
        Logger = logger;
        Clock = new ChairClock(time, computer.IsClockSynchronised);
        settings.Source.Instruments?.FollowClock(() => Clock.Now);
        Outbox = new Outbox(new Backlog(data?.OutboxOf(settings.Id), data?.Bookmark.Found?.Session, time));
        Study = new UnitStudy(settings.Id.Unit, data?.StudyPath, Clock, time);
        Inbox = new ChairInbox(Instance, Outbox, Study, time);
        Answers = new AnswerBook(data?.AnswersPath);
        Previous = new PreviousSession(data?.PreviousSessionPath, time);
        if (data is not null)
        {
            Checkpoints = new CheckpointKeeper($"{computer.MachineId} {data.Root}", Answers, Outbox);
            Card = new CardSessions(data, Outbox.Backlog, () => Clock.Now);
            Budget = new DiskBudget(data, Card, settings.DiskBudgetMb, logger);
        }
    }

    public ChairSettings Settings { get; }

    /// <summary>Tells this run of the chair from any other with its id.</summary>
    public string Instance { get; } = ChairLink.NewId();

    /// <summary>How long this instance has run. No step of the wall clock changes it.</summary>
    public double UptimeS => Time.GetElapsedTime(_startedAt).TotalSeconds;

    public HostComputer Computer { get; }

    public TimeProvider Time { get; }

    public ChairClock Clock { get; }

    public ILogger Logger { get; }

    /// <summary>Starts the long work of replaying a recording.</summary>
    public Func<Action, Task> RunReplay { get; init; } = OwnThread.Run;

    public ChairInbox Inbox { get; }

    public Outbox Outbox { get; }

    public UnitStudy Study { get; }

    public AnswerBook Answers { get; }

    public PreviousSession Previous { get; }

    /// <summary>Null if nothing is recorded, as are the next three.</summary>
    public DataFolder? Data { get; }

    public CheckpointKeeper? Checkpoints { get; }

    public CardSessions? Card { get; }

    public DiskBudget? Budget { get; }

    public void Dispose() => Data?.Dispose();
}
