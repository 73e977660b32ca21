using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using Microsoft.Data.Sqlite;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Copies a SQLite store as of one moment, even while the gateway runs. A copy of the live file would lack what is in
/// its log.
/// </summary>
public static class Backup
{
    // Two bytes of SQLite's header: 1 for a file that stands alone, 2 for one with a log beside it.
    private const int JournalKindAt = 18;

    /// <exception cref="BadInputException">There is no store, or the copy would replace a file.</exception>
    public static void Write(string dataPath, string outPath) =>
        Copy(Path.Combine(dataPath, SqliteDatabase.FileName), outPath, "Give --data the gateway's folder.");

    /// <exception cref="BadInputException">It is no backup, or the folder already has a store.</exception>
    public static void Restore(string backupPath, string dataPath)
    {
        string store = Path.Combine(dataPath, SqliteDatabase.FileName);
        if (File.Exists(store) || File.Exists($"{store}-wal"))
        {
            throw new BadInputException(
                $"{dataPath}: it already has a store, which is never overwritten. "
                + $"Stop the gateway, and move {SqliteDatabase.FileName}* away first.");
        }

        Copy(backupPath, store, "Give a file that 'edgeidh backup' wrote.");
    }

    private static void Copy(string from, string to, string remedy)
    {
        if (!File.Exists(from))
            throw new BadInputException($"{from}: there is no such file. {remedy}");
        if (Path.Exists(to))
            throw new BadInputException($"{to}: it already exists, and is never overwritten. Give another name.");

        try
        {
            Check(from, remedy);
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(to))!);
            using var copy = new WholeFile(to);
            WriteSnapshot(from, WholeFile.DraftPathFor(to), copy.Stream);
            copy.Commit();
        }
        catch (SqliteException error)
        {
            throw new IOException($"{to}: the copy failed ({error.Message.TrimEnd('.')})", error);
        }
    }

    /// <summary>
    /// SQLite opens only a file that has a name, so the scratch file keeps one just until it is open.
    /// </summary>
    private static void WriteSnapshot(string from, string scratchPath, Stream copy)
    {
        using FileStream scratch = File.Open(scratchPath, WholeFile.PrivateOptions(FileMode.CreateNew));
        try
        {
            using SqliteConnection source = SqliteDatabase.OpenFile(from, SqliteOpenMode.ReadOnly);
            SqliteConnection target = SqliteDatabase.OpenFile(scratchPath, SqliteOpenMode.ReadWrite);
            using var settings = new Connection(target);
            settings.Execute($"pragma journal_mode = off; pragma synchronous = off");
            if (!OperatingSystem.IsWindows())
                File.Delete(scratchPath);
            source.BackupDatabase(target);
        }
        finally
        {
            File.Delete(scratchPath);
        }

        scratch.CopyTo(copy);
        copy.Position = JournalKindAt;
        copy.Write([1, 1]);
    }

    private static void Check(string path, string remedy)
    {
        try
        {
            using var source = new Connection(SqliteDatabase.OpenFile(path, SqliteOpenMode.ReadOnly));
            if (Migrations.Missing(source, path).Contains(1))
                throw new BadInputException($"{path}: it is not a gateway's store. {remedy}");
            if (source.Query($"pragma quick_check(1)", row => row.Text("quick_check")) is not ["ok"])
                throw new BadInputException($"{path}: it is damaged, so it was not copied. Use an earlier backup.");
        }
        catch (SqliteException error)
        {
            throw new BadInputException(
                $"{path}: it cannot be read as a store ({error.Message.TrimEnd('.')}). {remedy}", error);
        }
    }
}
