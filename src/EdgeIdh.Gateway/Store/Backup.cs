using System.Data.Common;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Site.Disk;
using Microsoft.Data.Sqlite;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// A backup is a SQLite store as of one moment, whichever database it came from. One more table holds what else was
/// backed up with it, as text. A copy of the live file would lack what is in its log.
/// </summary>
internal static class Backup
{
    private const string GiveBackup = "Give a file that 'edgeidh backup' wrote.";
    private const string GiveFolder = "Give --data the gateway's folder.";

    /// <summary>Writes the file, and then checks it by opening it.</summary>
    /// <exception cref="BadInputException">There is no sound store, or the copy would replace a file.</exception>
    public static void Write(string dataPath, string outPath, string? extras = null)
    {
        string store = Path.Combine(dataPath, SqliteDatabase.FileName);
        Read(store, GiveFolder, _ => 0);
        Write(outPath, extras, store, snapshot => snapshot.FillFrom(store));
    }

    /// <inheritdoc cref="Write(string, string, string?)"/>
    public static void Write(Connection postgres, string outPath, string extras) =>
        Write(outPath, extras, "The database", snapshot => TableCopy.ToSqlite(postgres, snapshot.Db));

    /// <summary>About how large a backup of this store would be.</summary>
    public static long BytesOf(Connection db) => db.IsSqlite
        ? db.QueryWhole($"select page_count * page_size from pragma_page_count, pragma_page_size")!.Value
        : db.QueryWhole($"select pg_database_size(current_database())")!.Value;

    /// <summary>The same without asking the store; 0 unless it is in that folder.</summary>
    public static long BytesOfStoreIn(string dataPath) =>
        new FileInfo(Path.Combine(dataPath, SqliteDatabase.FileName)) is { Exists: true } store ? store.Length : 0;

    /// <summary>Reads every page.</summary>
    /// <exception cref="BadInputException">It is no backup, or it is damaged.</exception>
    public static void Check(string path)
    {
        if (!Read(path, GiveBackup, IsSound))
            throw new BadInputException($"{path}: it is damaged, so it was not copied. Use an earlier backup.");
    }

    /// <returns>Null for a backup of the store alone, as the first release made them.</returns>
    /// <exception cref="BadInputException">It is no backup.</exception>
    public static string? ExtrasOf(string path) => Read(path, GiveBackup, db =>
        db.HasRows($"select 1 from sqlite_master where name = 'backup_extras'")
            ? db.Query($"select extras from backup_extras", row => row.Text("extras")).FirstOrDefault()
            : null);

    /// <exception cref="BadInputException">The folder already has a store.</exception>
    public static void RefuseToOverwrite(string dataPath)
    {
        string store = Path.Combine(dataPath, SqliteDatabase.FileName);
        if (File.Exists(store) || File.Exists($"{store}-wal"))
        {
            throw new BadInputException(
                $"{dataPath}: it already has a store, which is never overwritten. "
                + $"Stop the gateway, and move {SqliteDatabase.FileName}* away first.");
        }
    }

    /// <exception cref="BadInputException">It is no sound backup, or the folder already has a store.</exception>
    public static void Restore(string backupPath, string dataPath)
    {
        RefuseToOverwrite(dataPath);
        Check(backupPath);

        string store = Path.GetFullPath(Path.Combine(dataPath, SqliteDatabase.FileName));
        Make(store, snapshot => FillWithStore(snapshot, backupPath));
        PrivateFiles.GiveToFoldersOwner(store);
    }

    /// <param name="scratchPath">A folder with room for one copy.</param>
    /// <exception cref="BadInputException">It is no sound backup, or the database already has a store.</exception>
    public static void Restore(string backupPath, PostgresDatabase database, string scratchPath)
    {
        Check(backupPath);
        try
        {
            using Connection postgres = database.ConnectAsItIs();
            if (Migrations.IsStore(postgres))
            {
                throw new BadInputException(
                    $"{database.Name}: it already has a store, which is never overwritten. Give an empty database.");
            }

            using var snapshot = new Snapshot(Path.Combine(scratchPath, SqliteDatabase.FileName));
            FillWithStore(snapshot, backupPath);
            TableCopy.ToPostgres(snapshot.Db, postgres);
        }
        catch (DbException error)
        {
            string cause = error.Message.TrimEnd('.');
            throw new BadInputException(
                $"{database.Name}: the store cannot be made there ({cause}). Create the database, and run this again.",
                error);
        }
    }

    private static void Write(string outPath, string? extras, string source, Action<Snapshot> fill)
    {
        Make(outPath, snapshot =>
        {
            fill(snapshot);
            if (extras is null)
                return;

            snapshot.Db.Execute($"drop table if exists backup_extras");
            snapshot.Db.Execute($"create table backup_extras (extras text not null)");
            snapshot.Db.Execute($"insert into backup_extras (extras) values ({extras})");
        });

        try
        {
            Check(outPath);
        }
        catch (BadInputException error)
        {
            File.Delete(outPath);
            throw new BadInputException($"{source}: it is damaged, or its copy was. Check the disks.", error);
        }
    }

    /// <summary>The extras may hold the site's keys, which have no place in a running store.</summary>
    private static void FillWithStore(Snapshot snapshot, string backupPath)
    {
        snapshot.FillFrom(backupPath);
        snapshot.Db.Execute($"drop table if exists backup_extras");
    }

    private static void Make(string path, Action<Snapshot> fill)
    {
        if (Path.Exists(path))
            throw new BadInputException($"{path}: it already exists, and is never overwritten. Give another name.");

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using var copy = new WholeFile(path);
            using var snapshot = new Snapshot(path);
            fill(snapshot);
            snapshot.CopyTo(copy.Stream);
            copy.Commit();
        }
        catch (SqliteException error)
        {
            throw new IOException($"{path}: the copy failed ({error.Message.TrimEnd('.')})", error);
        }
    }

    private static bool IsSound(Connection db) =>
        db.Query($"pragma quick_check(1)", row => row.Text("quick_check")) is ["ok"];

    private static T Read<T>(string path, string remedy, Func<Connection, T> read)
    {
        if (!File.Exists(path))
            throw new BadInputException($"{path}: there is no such file. {remedy}");

        try
        {
            using var db = new Connection(SqliteDatabase.OpenFile(path, SqliteOpenMode.ReadOnly));
            if (Migrations.Missing(db, path).Contains(1))
                throw new BadInputException($"{path}: it is not a gateway's store. {remedy}");
            return read(db);
        }
        catch (SqliteException error)
        {
            throw new BadInputException(
                $"{path}: it cannot be read as a store ({error.Message.TrimEnd('.')}). {remedy}", error);
        }
    }
}
