using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Chair.Storage;

/// <summary>All that a chair's folder holds of one session.</summary>
/// <param name="Delivery">Of its features and events.</param>
/// <param name="Recording">Null if it has none.</param>
/// <param name="IsKept">A gateway said that it has the recording, when it was last asked.</param>
internal sealed record CardSession(
    string Id, bool IsOpen, DeliveryState Delivery, FileInfo? Recording, bool IsKept, FileInfo[] Files)
{
    public double Megabytes => Files.Sum(file => file.Length) / 1e6;

    /// <summary>Removing it would lose nothing.</summary>
    public bool IsSpare => IsKept && Delivery <= DeliveryState.Unknown;
}

/// <summary>The sessions in a chair's folder. Every method waits for the disk, and any thread may call it.</summary>
internal sealed class CardSessions(DataFolder data, Backlog backlog, Func<DateTimeOffset> now)
{
    private readonly Lock _lock = new();

    public RemovalLog Removals { get; } = new(data.RemovalLogPath);

    /// <summary>Oldest first, since a session's id starts with its date.</summary>
    public List<CardSession> List()
    {
        lock (_lock)
        {
            // In the order in which a file moves, so that none is missed.
            ILookup<string, FileInfo> outboxes = FilesBySession(data.OutboxPath, "*.outbox");
            ILookup<string, FileInfo> delivered = FilesBySession(data.DeliveredPath, "*.outbox");
            ILookup<string, FileInfo> recordings = FilesBySession(data.SessionsPath, "*.idh*");
            ILookup<string, FileInfo> marks = FilesBySession(data.KeptPath, "*");

            CardSession Describe(string id)
            {
                DeliveryState delivery = backlog.StateOf(id);
                if (delivery == DeliveryState.Unknown && delivered.Contains(id))
                    delivery = DeliveryState.Stored;

                bool isOpen = backlog.IsOpen(id) || data.Bookmark.Session == id;
                FileInfo? recording = recordings[id].FirstOrDefault(file => file.FullName == data.RecordingPath(id));
                IEnumerable<FileInfo> deliveredFiles = recordings.Contains(id) ? delivered[id] : [];
                FileInfo[] files = [.. recordings[id], .. outboxes[id], .. deliveredFiles];
                return new CardSession(id, isOpen, delivery, recording, marks.Contains(id), files);
            }

            IEnumerable<string> ids = recordings.Concat(outboxes).Select(files => files.Key).Distinct();
            return [.. ids.Order(StringComparer.Ordinal).Select(Describe)];
        }
    }

    /// <summary>The recordings that nothing more will be added to, oldest first.</summary>
    public List<CardSession> Finished() =>
        List().FindAll(session => session is { IsOpen: false, Recording: not null } && ChairId.IsName(session.Id));

    /// <summary>Whoever deletes a recording by hand means its whole session to be gone from the chair.</summary>
    public void RemoveOrphans()
    {
        lock (_lock)
        {
            // The recordings are listed last, so that a session which begins meanwhile is not taken for an orphan.
            ILookup<string, FileInfo> delivered = FilesBySession(data.DeliveredPath, "*.outbox");
            ILookup<string, FileInfo> marks = FilesBySession(data.KeptPath, "*");
            ILookup<string, FileInfo> recordings = FilesBySession(data.SessionsPath, "*.idh*");
            var orphans = delivered.Concat(marks).Where(files => !recordings.Contains(files.Key));
            foreach (FileInfo orphan in orphans.SelectMany(files => files))
                Disk.Attempt(orphan.Delete);
        }
    }

    /// <summary>Notes a gateway's word, so that a chair which restarts without one knows what it can spare.</summary>
    public void MarkKept(string session, bool isKept)
    {
        string mark = Path.Combine(data.KeptPath, session);
        if (File.Exists(mark) == isKept)
            return;

        Disk.Attempt(() =>
        {
            Directory.CreateDirectory(data.KeptPath);
            if (isKept)
                File.WriteAllBytes(mark, []);
            else
                File.Delete(mark);
        });
    }

    /// <summary>Deletes a finished session's recording and messages, and puts that on record.</summary>
    /// <exception cref="IOException">The disk failed.</exception>
    public void Remove(CardSession session, RemovalCause cause)
    {
        lock (_lock)
        {
            // The record goes first, unless it takes the deletion to make room for it.
            var removal = new Removal(session.Id, cause, now(), session.IsKept, IsReported: false);
            bool isOnRecord = Disk.Attempt(() => Removals.Put(removal));

            backlog.Remove(session.Id);
            foreach (FileInfo file in session.Files)
                file.Delete();

            // Its messages may have been moved here since it was listed.
            foreach (FileInfo file in FilesBySession(data.DeliveredPath, "*.outbox")[session.Id])
                file.Delete();
            MarkKept(session.Id, isKept: false);
            if (!isOnRecord)
                Removals.Put(removal);
        }
    }

    private static ILookup<string, FileInfo> FilesBySession(string folder, string pattern)
    {
        var directory = new DirectoryInfo(folder);
        FileInfo[] files = directory.Exists ? directory.GetFiles(pattern, SearchOption.AllDirectories) : [];

        // Asking whether a file exists fixes its length, which would throw if it were first read after a move.
        return files.Where(file => file.Exists).ToLookup(file => file.Name.Split('.')[0]);
    }
}
