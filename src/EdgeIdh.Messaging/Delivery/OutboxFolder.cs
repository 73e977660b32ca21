namespace EdgeIdh.Messaging.Delivery;

/// <summary>Where a backlog keeps its sessions' files.</summary>
/// <param name="deliveredPath">Where they go once the gateway has stored them.</param>
public sealed class OutboxFolder(string path, string deliveredPath)
{
    private static readonly TimeSpan NoteEvery = TimeSpan.FromSeconds(1);

    private long _notedAt;

    /// <summary>A receipt has come at some time.</summary>
    internal bool HasGatewayMark { get; private set; } = File.Exists(GatewayMarkIn(path));

    internal DeliveredFolder Delivered { get; } = new(deliveredPath);

    internal OutboxFile FileOf(string session) => new(Path.Combine(path, session + OutboxFile.Extension));

    /// <summary>Oldest first, since a session's id starts with its date.</summary>
    /// <exception cref="Contracts.BadInputException">A file is of a newer version.</exception>
    internal IEnumerable<SessionLog> LoadAll(WakeSignal changed)
    {
        string[] files = Directory.Exists(path) ? Directory.GetFiles(path, $"*{OutboxFile.Extension}") : [];
        return files.Order(StringComparer.Ordinal)
            .Select(file => SessionLog.Load(Path.GetFileNameWithoutExtension(file), file, changed));
    }

    /// <summary>Notes what has been sent, so that a restart repeats little.</summary>
    internal void NoteProgress(IEnumerable<SessionLog> logs, bool hasGateway, TimeProvider time)
    {
        bool isDue = time.GetElapsedTime(_notedAt) >= NoteEvery;
        if (isDue)
            _notedAt = time.GetTimestamp();

        foreach (SessionLog log in logs.Where(log => isDue || log.IsFinished))
        {
            if (log.Cursor.PublishedOnDisk != log.Cursor.Published)
            {
                log.Cursor.PublishedOnDisk = log.Cursor.Published;
                log.File!.NotePublished(log.Cursor.PublishedOnDisk);
            }
            else if (log.IsFinished && !hasGateway)
            {
                log.File!.FreeIndex();
            }
        }

        if (hasGateway && !HasGatewayMark)
        {
            File.WriteAllBytes(GatewayMarkIn(path), []);
            HasGatewayMark = true;
        }
    }

    internal void MoveToDelivered(SessionLog log)
    {
        if (log.Count == 0)
            File.Delete(log.File!.Path);
        else if (File.Exists(log.File!.Path))
            Delivered.MoveIn(log);
    }

    /// <summary>Makes a delivered session undelivered again, so that a restart does not forget it.</summary>
    internal SessionLog TakeBack(SessionLog delivered, WakeSignal changed)
    {
        string outboxPath = FileOf(delivered.Session).Path;
        try
        {
            File.Move(delivered.File!.Path, outboxPath, overwrite: true);
            return SessionLog.Load(delivered.Session, outboxPath, changed);
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            // A read-only disk can still send it from where it is.
            return delivered;
        }
    }

    private static string GatewayMarkIn(string folder) => Path.Combine(folder, "gateway-heard");
}
