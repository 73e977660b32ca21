using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Gateway.Backups;

/// <param name="Store">Where it is, with no password in it.</param>
/// <param name="Erasures">How many were made again, being later than the backup.</param>
/// <param name="SettingsPath">Where a settings file that was no site's has been put, or null.</param>
public sealed record Restored(string Store, int Recordings, int Erasures, string? SettingsPath);

/// <summary>
/// Makes a gateway from a backup, and from what lies beside that file: the site's authority, later erasures and
/// recordings. The store comes last, so that a restore which is cut short can be run again.
/// </summary>
public sealed class GatewayRestore
{
    private readonly string _path;
    private readonly string _folder;
    private readonly BackupExtras? _extras;

    /// <exception cref="BadInputException">It is no backup, or it is damaged.</exception>
    public GatewayRestore(string backupPath)
    {
        _path = backupPath;
        _extras = BackupExtras.In(backupPath);
        _folder = Path.GetDirectoryName(Path.GetFullPath(backupPath))!;
        Backup.Check(backupPath);
    }

    public bool HasSite => _extras?.Site is not null;

    /// <summary>With the newest copy of its authority. Ask only if it <see cref="HasSite"/>.</summary>
    public SiteBackup Site() => _extras!.Site!.With(AuthorityCopy.Read(_folder));

    /// <exception cref="BadInputException">There is a store already.</exception>
    public async Task<Restored> RestoreStoreAsync(GatewaySettings settings, CancellationToken cancellation)
    {
        string dataPath = settings.DataPath;
        if (settings.Database is null)
            Backup.RefuseToOverwrite(dataPath);

        PrivateFiles.MakeFolder(dataPath);
        LaterErasures().ForEach(erasure => erasure.KeepIn(dataPath));
        int recordings = CopyRecordings(dataPath, cancellation);
        string? settingsPath = WriteSettings(dataPath);

        using Database database = Database.For(settings, NullLogger.Instance);
        if (database is PostgresDatabase postgres)
            Backup.Restore(_path, postgres, scratchPath: dataPath);
        else
            Backup.Restore(_path, dataPath);

        // If this is cut short, the gateway does it as it starts.
        var ledger = new ErasureLedger(settings, database, TimeProvider.System);
        int erasures = await ledger.ReapplyAsync(CancellationToken.None);
        return new Restored(database.Name, recordings, erasures, settingsPath);
    }

    /// <summary>The folder that the backup came from has them all, if it is still on this machine.</summary>
    private List<ErasureRecord> LaterErasures() =>
        [.. ErasureRecord.AllIn(_folder), .. _extras is null ? [] : ErasureRecord.AllIn(_extras.DataPath)];

    private int CopyRecordings(string dataPath, CancellationToken cancellation)
    {
        HashSet<ErasedSession> erased = [.. ErasureRecord.AllIn(dataPath).SelectMany(erasure => erasure.Sessions)];
        bool IsWanted(MissingCopy missing) => !erased.Contains(ErasedSession.Of(missing.Chair, missing.Session));

        var copies = new RecordingCopies(_folder, dataPath);
        MissingCopy[] wanted = [.. copies.Missing().Where(IsWanted)];
        foreach (MissingCopy missing in wanted)
        {
            cancellation.ThrowIfCancellationRequested();
            copies.Copy(missing);
        }

        return wanted.Length;
    }

    private string? WriteSettings(string dataPath)
    {
        if (_extras?.Settings is not { } content)
            return null;

        string path = Path.GetFullPath(Path.Combine(dataPath, "restored-settings.json"));
        PrivateFiles.Write(path, file => file.Write(content));
        return path;
    }
}
