using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Gateway.Backups;

/// <summary>Makes a daily backup. Every method waits for the disk, and leaves the store its room.</summary>
internal sealed class DailyBackup(GatewaySettings settings, Database database, DiskGauge gauge, TimeProvider time)
{
    public BackupFolder Folder { get; } = new(settings.BackupPath);

    /// <exception cref="IOException">There is no room, or the disk failed.</exception>
    public BackupExtras Write()
    {
        PrivateFiles.MakeFolder(settings.BackupPath);
        File.Delete(Folder.UncheckedPath);
        List<ErasureRecord> erasures = database.Read(ErasureTable.All);
        erasures.ForEach(erasure => erasure.KeepIn(settings.BackupPath));
        MakeRoom(2 * database.Read(Backup.BytesOf));

        DateTimeOffset now = time.GetUtcNow();
        var extras = BackupExtras.Of(settings, erasures.Count, now);
        GatewayBackup.Write(settings, database, Folder.UncheckedPath, extras);
        BackupExtras reread = BackupExtras.In(Folder.UncheckedPath)!;
        Folder.Admit(now, settings.BackupsKept);
        return reread;
    }

    /// <summary>It does nothing where the backups are in the gateway's own folder.</summary>
    /// <exception cref="IOException">There is no room, or the disk failed.</exception>
    public void CopyRecordings(CancellationToken cancellation)
    {
        if (settings.Backups.Folder is null)
            return;

        var copies = new RecordingCopies(settings.DataPath, settings.BackupPath);
        long nextBackupBytes = 2 * database.Read(Backup.BytesOf);
        try
        {
            foreach (MissingCopy missing in copies.Missing().TakeWhile(_ => !cancellation.IsCancellationRequested))
            {
                if (SpareBytes() - nextBackupBytes < missing.Source.Length)
                    throw new IOException($"{settings.BackupPath} has no room for copies of all the recordings");
                copies.Copy(missing);
            }
        }
        finally
        {
            DeleteWhatIsGoneForGood(copies);
        }
    }

    /// <summary>A copy whose original is merely missing is what the copies are for, and stays.</summary>
    private void DeleteWhatIsGoneForGood(RecordingCopies copies) => database.Read(db => copies.Orphans()
        .Where(orphan => ErasureTable.DeletionOf(db, orphan.Shelf.Chair, orphan.Session) is not null)
        .Count(orphan => orphan.Shelf.TryDelete(orphan.Session)));

    /// <summary>Older backups give way, but only if that is enough, and never the last.</summary>
    private void MakeRoom(long neededBytes)
    {
        Stack<FileInfo> older = new(Folder.List(time.GetUtcNow()).Skip(1).Select(backup => new FileInfo(backup.Path)));
        long shortBytes = neededBytes - SpareBytes();
        if (shortBytes > older.Sum(file => file.Length))
            throw new IOException($"{settings.BackupPath} needs {DiskSpace.InWords(shortBytes)} more room");

        while (shortBytes > 0)
        {
            FileInfo oldest = older.Pop();
            shortBytes -= oldest.Length;
            oldest.Delete();
        }
    }

    private long SpareBytes() => gauge.Measure(settings.BackupPath).SpareBytes;
}
