using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Storage;

/// <summary>How many sessions the budget has removed from a folder, ever.</summary>
/// <param name="UndeliveredSessions">Those among them that no gateway is known to have stored.</param>
internal sealed record RemovalCount(int Sessions = 0, int UndeliveredSessions = 0) : StoredState;

/// <summary>
/// Keeps a chair's folder within its budget by removing whole sessions: first those whose recording a gateway has,
/// then those whose messages it has, and of each kind the oldest first. It warns long before it takes an only copy.
/// </summary>
/// <param name="budgetMb">Null for the default.</param>
internal sealed partial class DiskBudget(DataFolder data, CardSessions card, double? budgetMb, ILogger logger)
{
    private const double DefaultMb = 8000;

    // With the default budget, that leaves about three weeks of a busy chair's sessions.
    private const double WarningShare = 0.5;

    private const double MostWantedFreeMb = 500;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(15);

    public RemovalCount Removed { get; private set; } =
        StateFile.Read(data.RemovalsPath, StateJson.Default.RemovalCount) ?? new RemovalCount();

    /// <summary>As of the last round, like the next, so that asking never waits for the disk.</summary>
    public double? FreeMb { get; private set; } = data.FreeMb;

    /// <summary>A sentence while only copies take much of the room; else null.</summary>
    public string? Warning { get; private set; }

    private double LimitMb => budgetMb ?? Math.Min(DefaultMb, data.DiskMb / 2 ?? DefaultMb);

    /// <summary>
    /// Spare copies also go to keep this much of the card free, whatever else has filled it. A small disk must still
    /// keep some, since they are what mends a gateway that has gone back to a backup.
    /// </summary>
    private double WantedFreeMb => Math.Min(MostWantedFreeMb, data.DiskMb / 10 ?? MostWantedFreeMb);

    public async Task RunAsync(TimeProvider time, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            await OwnThread.Run(Enforce);
            await Task.Delay(Every, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Enforce() => DoRound(RemoveWhatIsOver);

    /// <summary>
    /// For a hosted chair, whose recordings are the gateway's own copies. Only messages that are stored go.
    /// </summary>
    public void EnforceOnMessages() => DoRound(sessions =>
    {
        double roomMb = LimitMb;
        IEnumerable<FileInfo> newestFirst = sessions.SelectMany(session => session.Files).Reverse();
        foreach (FileInfo file in newestFirst.Where(IsDeliveredOutbox))
        {
            roomMb -= file.Length / 1e6;
            if (roomMb < 0)
                file.Delete();
        }
    });

    private bool IsDeliveredOutbox(FileInfo file) =>
        file.FullName.StartsWith(data.DeliveredPath, StringComparison.Ordinal);

    private void DoRound(Action<List<CardSession>> work)
    {
        FreeMb = data.FreeMb;
        try
        {
            card.RemoveOrphans();
            work(card.List());
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            // The recorder reports a failed disk, and the next round tries again.
        }
    }

    private void RemoveWhatIsOver(List<CardSession> sessions)
    {
        double limitMb = LimitMb;
        double usedMb = sessions.Sum(session => session.Megabytes);
        double reachableMb = usedMb + (FreeMb ?? double.PositiveInfinity);
        double limitWithSparesMb = Math.Min(limitMb, reachableMb - WantedFreeMb);
        Warn(sessions, roomMb: Math.Min(limitMb, reachableMb));

        IEnumerable<CardSession> candidates = sessions
            .Where(session => !session.IsOpen)
            .OrderByDescending(session => session.IsSpare)
            .ThenBy(session => session.IsSpare ? DeliveryState.Stored : session.Delivery);
        foreach (CardSession session in candidates)
        {
            if (usedMb <= (session.IsSpare ? limitWithSparesMb : limitMb))
                return;

            usedMb -= session.Megabytes;
            Remove(session, limitMb);
        }
    }

    private void Warn(List<CardSession> sessions, double roomMb)
    {
        double onlyCopiesMb = sessions.Where(session => !session.IsSpare).Sum(session => session.Megabytes);
        bool hasWaiting = sessions.Exists(session => session is { IsOpen: false, IsSpare: false });
        if (!hasWaiting || onlyCopiesMb < WarningShare * roomMb)
        {
            Warning = null;
            return;
        }

        string warning = $"Recordings that no gateway has take {onlyCopiesMb:0} of the {roomMb:0} MB for sessions "
            + "on its card. Once that is full, the oldest are lost.";
        if (Warning is null)
            LogFilling(logger, warning);
        Warning = warning;
    }

    private void Remove(CardSession session, double limitMb)
    {
        card.Remove(session, RemovalCause.Space);
        if (session.IsSpare)
            LogRemovedSpare(logger, session.Id);
        else
            LogRemovedOnlyCopy(logger, session.Id, limitMb);

        bool isStored = session.IsSpare || session.Delivery == DeliveryState.Stored;
        Removed = new RemovalCount(Removed.Sessions + 1, Removed.UndeliveredSessions + (isStored ? 0 : 1));
        StateFile.Replace(data.RemovalsPath, Removed, StateJson.Default.RemovalCount);
    }

    [LoggerMessage(LogLevel.Warning, "The chair is running out of room. {Warning}")]
    private static partial void LogFilling(ILogger logger, string warning);

    [LoggerMessage(LogLevel.Information, "Removed session {Session}, which the gateway has, to make room.")]
    private static partial void LogRemovedSpare(ILogger logger, string session);

    [LoggerMessage(
        LogLevel.Warning,
        "Removed session {Session}, of which no gateway is known to have a whole copy. "
        + "Nothing else was left to stay within the disk budget of {BudgetMb} MB.")]
    private static partial void LogRemovedOnlyCopy(ILogger logger, string session, double budgetMb);
}
