using EdgeIdh.Gateway.Common;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Store;

internal sealed class SqliteDatabase(string dataPath, ILogger logger) : Database(logger)
{
    public const string FileName = "gateway.db";

    private const int Busy = 5;
    private const int IoError = 10;
    private const int DiskFull = 13;
    private const int ScrubTries = 50;

    // SQLite has one writer. Queueing here is far quicker than its own sleeping and trying again.
    private readonly Lock _writing = new();

    public override string Name { get; } = Path.GetFullPath(Path.Combine(dataPath, FileName));

    private string ConnectionString =>
        new SqliteConnectionStringBuilder { DataSource = Name, ForeignKeys = true, DefaultTimeout = 5 }.ToString();

    /// <summary>A connection of its own to any file, outside the pool.</summary>
    public static SqliteConnection OpenFile(string path, SqliteOpenMode mode) =>
        Open(new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false }.ConnectionString);

    public override T Write<T>(Func<Connection, T> work)
    {
        lock (_writing)
            return base.Write(work);
    }

    /// <summary>
    /// The log keeps pages as they were. If a backup holds it for too long, later writes go over them.
    /// </summary>
    public override async Task ScrubAsync()
    {
        for (int i = 0; i < ScrubTries && !await ReadAsync(TryEmptyLog); i++)
            await Task.Delay(TimeSpan.FromMilliseconds(100));
    }

    public override void Dispose()
    {
        Reset();
        base.Dispose();
    }

    protected override Connection Connect()
    {
        // A receipt lets a chair forget, so a commit must outlast a power cut; and what is erased must leave no bytes.
        var connection = new Connection(Open(ConnectionString));
        connection.Execute($"pragma synchronous = full; pragma secure_delete = on");
        return connection;
    }

    protected override bool Exists() => File.Exists(Name);

    protected override void ApplyMigrations()
    {
        if (Exists())
        {
            // A newer version's store is refused before anything can write to it.
            using var untouched = new Connection(OpenFile(Name, SqliteOpenMode.ReadOnly));
            Migrations.Missing(untouched, Name);
        }
        else
        {
            MakePrivateFile();
        }

        using Connection connection = Connect();
        connection.Execute($"pragma journal_mode = wal");
        connection.InTransaction(db => Migrations.Apply(db, Name));
    }

    protected override string? Remedy(Exception error) =>
        error is SqliteException { SqliteErrorCode: DiskFull or IoError or Busy }
            ? null
            : "Give --data a writable folder, or restore the store from a backup.";

    protected override void Reset()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
    }

    private static bool TryEmptyLog(Connection db) =>
        db.Query($"pragma wal_checkpoint(truncate)", row => row.Flag("busy")) is [false];

    private static SqliteConnection Open(string connectionString)
    {
        var connection = new SqliteConnection(connectionString);
        connection.Open();
        return connection;
    }

    /// <summary>
    /// It will hold patients' data and the hashes of passwords. SQLite gives its other files the same mode.
    /// </summary>
    private void MakePrivateFile()
    {
        Directory.CreateDirectory(dataPath);
        File.Open(Name, WholeFile.PrivateOptions(FileMode.OpenOrCreate)).Dispose();
    }
}
