using EdgeIdh.Gateway.Common;
using Microsoft.Data.Sqlite;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// A SQLite database in a scratch file, on its way into or out of a backup. SQLite opens only a file that has a name,
/// so this one keeps its name just until it is open, and a kill leaves nothing of it.
/// </summary>
internal sealed class Snapshot : IDisposable
{
    // Two bytes of SQLite's header: 1 for a file that stands alone, 2 for one with a log beside it.
    private const int JournalKindAt = 18;

    private readonly string _path;
    private readonly FileStream _file;
    private readonly SqliteConnection _receiver;
    private readonly Connection _receiverDb;

    /// <param name="besidePath">It takes its room on the disk of this file.</param>
    public Snapshot(string besidePath)
    {
        _path = WholeFile.DraftPathFor(besidePath);
        _file = File.Open(_path, WholeFile.PrivateOptions(FileMode.CreateNew));
        try
        {
            _receiver = SqliteDatabase.OpenFile(_path, SqliteOpenMode.ReadWrite);
            _receiverDb = WithoutJournal(_receiver);
            Db = WithoutJournal(SqliteDatabase.OpenFile(_path, SqliteOpenMode.ReadWrite));
        }
        finally
        {
            if (!OperatingSystem.IsWindows())
                File.Delete(_path);
        }
    }

    /// <summary>Not the connection that was filled, which would look for the log that its source had.</summary>
    public Connection Db { get; }

    /// <summary>Copies a file as of one moment, even while a gateway writes to it.</summary>
    public void FillFrom(string sqlitePath)
    {
        using SqliteConnection source = SqliteDatabase.OpenFile(sqlitePath, SqliteOpenMode.ReadOnly);
        source.BackupDatabase(_receiver);
        RandomAccess.Write(_file.SafeFileHandle, [1, 1], JournalKindAt);
    }

    public void CopyTo(Stream target) => _file.CopyTo(target);

    public void Dispose()
    {
        Db.Dispose();
        _receiverDb.Dispose();
        _file.Dispose();
        File.Delete(_path);
    }

    private static Connection WithoutJournal(SqliteConnection connection)
    {
        var db = new Connection(connection);
        db.Execute($"pragma journal_mode = off; pragma synchronous = off; pragma secure_delete = on");
        return db;
    }
}
