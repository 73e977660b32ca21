using EdgeIdh.Contracts;
using Microsoft.Data.Sqlite;

namespace EdgeIdh.Gateway.Store;

/// <summary>Copies a SQLite store as of one moment, even while the gateway runs. A copy of the live file would lack what is in its log.</summary>
public static class Backup
{
    /// <exception cref="BadInputException">There is no store, or the copy would replace a file.</exception>
    public static void Write(string dataPath, string outPath) => Copy(Path.Combine(dataPath, SqliteDatabase.FileName), outPath, "Give --data the gateway's folder.");

    /// <exception cref="BadInputException">It is no backup, or the folder already has a store.</exception>
    public static void Restore(string backupPath, string dataPath)
    {
        string store = Path.Combine(dataPath, SqliteDatabase.FileName);
        if (File.Exists(store) || File.Exists($"{store}-wal"))
            throw new BadInputException($"{dataPath}: it already has a store, which is never overwritten. Stop the gateway, and move {SqliteDatabase.FileName}* away first.");
        Copy(backupPath, store, "Give a file that 'edgeidh backup' wrote.");
    }

    private static void Copy(string from, string to, string remedy)
    {
        if (!File.Exists(from))
            throw new BadInputException($"{from}: there is no such file. {remedy}");
        if (Path.Exists(to))
            throw new BadInputException($"{to}: it already exists, and is never overwritten. Give another name.");

        string partial = $"{to}.{Guid.NewGuid():N}.partial";
        try
        {
            using Connection source = SqliteDatabase.Inspect(from);
            Check(source, from, remedy);
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(to))!);
            using (FileStream file = File.Open(partial, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite))
            {
                if (!OperatingSystem.IsWindows())
                    File.SetUnixFileMode(partial, UnixFileMode.UserRead | UnixFileMode.UserWrite);
                source.Execute($"vacuum into {partial}");
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, to);
        }
        catch (SqliteException error)
        {
            throw new IOException($"{to}: the copy failed ({error.Message.TrimEnd('.')})", error);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    private static void Check(Connection source, string path, string remedy)
    {
        try
        {
            if (Migrations.Missing(source, path).Contains(1))
                throw new BadInputException($"{path}: it is not a gateway's store. {remedy}");
        }
        catch (SqliteException error)
        {
            throw new BadInputException($"{path}: it cannot be read as a store ({error.Message.TrimEnd('.')}). {remedy}", error);
        }
    }
}
