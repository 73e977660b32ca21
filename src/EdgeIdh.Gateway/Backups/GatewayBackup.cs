using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Backups;

/// <summary>What a backup holds beside the store.</summary>
public sealed record BackedUp(bool HasSettings, bool HasSite, bool HasAuthority);

/// <summary>Writes a gateway's store, settings and site into one file.</summary>
public static class GatewayBackup
{
    /// <summary>From another process. The gateway may be running, and a SQLite store is only read.</summary>
    /// <exception cref="BadInputException">There is no sound store, or the file exists.</exception>
    public static async Task<BackedUp> WriteAsync(GatewaySettings settings, string path)
    {
        var extras = BackupExtras.Of(settings, erasures: 0, DateTimeOffset.UtcNow);
        using Database? database = settings.Database is null
            ? null
            : await Database.OpenForCommandAsync(settings, mayMake: false);
        try
        {
            Write(settings, database, path, extras);
        }
        catch (StoreDownException error)
        {
            throw new IOException($"{path}: the copy failed ({error.Message.TrimEnd('.')})", error);
        }

        bool hasSite = extras.Site is not null;
        return new BackedUp(hasSite || extras.Settings is not null, hasSite, extras.Site?.HasAuthority() ?? false);
    }

    /// <summary>It waits for the disk, for as long as the store is large.</summary>
    internal static void Write(GatewaySettings settings, Database? database, string path, BackupExtras extras)
    {
        if (database is not PostgresDatabase)
        {
            Backup.Write(settings.DataPath, path, extras.ToJson());
            return;
        }

        database.Read(db =>
        {
            Backup.Write(db, path, extras.ToJson());
            return true;
        });
    }
}
