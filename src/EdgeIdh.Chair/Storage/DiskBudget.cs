using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Storage;

/// <summary>How many sessions the budget has removed from a folder, ever.</summary>
/// <param name="UndeliveredSessions">Those among them that no gateway is known to have stored.</param>
internal sealed record RemovalCount(int Sessions = 0, int UndeliveredSessions = 0) : StoredState;

/// <summary>
/// Keeps a chair's folder within its budget by removing whole sessions: first those that a gateway has stored, and
/// of each kind the oldest first.
/// </summary>
/// <param name="budgetMb">Null for the default.</param>
internal sealed partial class DiskBudget(DataFolder data, Backlog backlog, double? budgetMb, ILogger logger)
{
    private const double DefaultMb = 8000;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(15);

    public RemovalCount Removed { get; private set; } =
        StateFile.Read(data.RemovalsPath, StateJson.Default.RemovalCount) ?? new RemovalCount();

    /// <summary>As of the last round, so that asking never waits for the disk.</summary>
    public double? FreeMb { get; private set; } = data.FreeMb;

    public async Task RunAsync(TimeProvider time, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            await OwnThread.Run(Enforce);
            await Task.Delay(Every, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Enforce()
    {
        FreeMb = data.FreeMb;
        try
        {
            RemoveDownTo(budgetMb ?? Math.Min(DefaultMb, data.DiskMb / 2 ?? DefaultMb));
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            // The recorder reports a failed disk, and the next round tries again.
        }
    }

    private static ILookup<string, FileInfo> FilesBySession(string folder, string pattern)
    {
        var directory = new DirectoryInfo(folder);
        FileInfo[] files = directory.Exists ? directory.GetFiles(pattern, SearchOption.AllDirectories) : [];
        return files.ToLookup(file => file.Name.Split('.')[0]);
    }

    private void RemoveDownTo(double limitMb)
    {
        List<KeptSession> sessions = ListSessions();
        double usedMb = sessions.Sum(session => session.Megabytes);

        // A session's id starts with its date.
        IEnumerable<KeptSession> candidates = sessions
            .Where(session => !backlog.IsOpen(session.Id))
            .OrderBy(session => session.Delivery)
            .ThenBy(session => session.Id, StringComparer.Ordinal);
        foreach (KeptSession session in candidates.TakeWhile(_ => usedMb > limitMb))
        {
            usedMb -= session.Megabytes;
            Remove(session, limitMb);
        }
    }

    private List<KeptSession> ListSessions()
    {
        ILookup<string, FileInfo> outboxes = FilesBySession(data.OutboxPath, "*.outbox");
        ILookup<string, FileInfo> delivered = FilesBySession(data.DeliveredPath, "*.outbox");
        ILookup<string, FileInfo> recordings = FilesBySession(data.SessionsPath, "*.idh*");

        // Whoever deletes a recording means the session to be gone from the chair.
        IEnumerable<IEnumerable<FileInfo>> orphans = delivered.Where(files => !recordings.Contains(files.Key));
        foreach (FileInfo orphan in orphans.SelectMany(files => files))
            orphan.Delete();

        List<KeptSession> sessions = [];
        foreach (string id in recordings.Concat(outboxes).Select(files => files.Key).Distinct())
        {
            DeliveryState delivery = backlog.StateOf(id);
            if (delivery == DeliveryState.Unknown && delivered.Contains(id))
                delivery = DeliveryState.Stored;

            FileInfo[] files = [.. recordings[id], .. outboxes[id], .. recordings.Contains(id) ? delivered[id] : []];
            sessions.Add(new KeptSession(id, delivery, files, files.Sum(file => file.Length) / 1e6));
        }

        return sessions;
    }

    private void Remove(KeptSession session, double limitMb)
    {
        backlog.Remove(session.Id);
        foreach (FileInfo file in session.Files)
            file.Delete();

        bool isStored = session.Delivery == DeliveryState.Stored;
        if (isStored)
            LogRemoved(logger, session.Id, limitMb);
        else
            LogRemovedUndelivered(logger, session.Id, limitMb);

        Removed = new RemovalCount(Removed.Sessions + 1, Removed.UndeliveredSessions + (isStored ? 0 : 1));
        StateFile.Replace(data.RemovalsPath, Removed, StateJson.Default.RemovalCount);
    }

    [LoggerMessage(
        LogLevel.Information,
        "Removed session {Session}, which was delivered, to stay within the disk budget of {BudgetMb} MB.")]
    private static partial void LogRemoved(ILogger logger, string session, double budgetMb);

    [LoggerMessage(
        LogLevel.Warning,
        "Removed session {Session}, which no gateway is known to have stored. "
        + "Nothing else was left to stay within the disk budget of {BudgetMb} MB.")]
    private static partial void LogRemovedUndelivered(ILogger logger, string session, double budgetMb);

    private sealed record KeptSession(string Id, DeliveryState Delivery, FileInfo[] Files, double Megabytes);
}
