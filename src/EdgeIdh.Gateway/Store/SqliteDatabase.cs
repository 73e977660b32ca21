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
    private const int IncrementalVacuum = 2;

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

    /// <summary>
    /// A store that an earlier release made must be written anew once, before it can shrink in steps.
    /// </summary>
    public override async Task<bool> TryShrinkAsync(bool mayPause, CancellationToken cancellation)
    {
        FileUse use = await ReadAsync(FileUse.Of, cancellation);
        if (use.ShrinksInSteps)
        {
            while (use.FreeBytes > 0)
                use = await WriteAsync(ShrinkOneStep, cancellation);
        }
        else if (use.FreeBytes > use.UsedBytes / 8)
        {
            if (!mayPause)
                return false;
            await ReadAsync(Rewrite, cancellation);
        }

        await ReadAsync(TryEmptyLogInTurn, cancellation);
        return true;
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
        connection.Execute($"pragma auto_vacuum = incremental; pragma journal_mode = wal");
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

    private static FileUse ShrinkOneStep(Connection db)
    {
        db.Query($"pragma incremental_vacuum(500)", _ => 0);
        return FileUse.Of(db);
    }

    private static bool TryEmptyLog(Connection db) =>
        db.Query($"pragma wal_checkpoint(truncate)", row => row.Flag("busy")) is [false];

    private static SqliteConnection Open(string connectionString)
    {
        var connection = new SqliteConnection(connectionString);
        connection.Open();
        return connection;
    }

    /// <summary>On a slow disk, a writer that met it would give up where it should wait.</summary>
    private bool TryEmptyLogInTurn(Connection db)
    {
        lock (_writing)
            return TryEmptyLog(db);
    }

    private int Rewrite(Connection db)
    {
        // One copy goes into a scratch file and one into the log. Neither may take the last of the disk from the store.
        long neededBytes = 2 * FileUse.Of(db).UsedBytes;
        if (new DriveInfo(dataPath).AvailableFreeSpace < 1.2 * neededBytes)
            throw new IOException($"that needs {DiskSpace.InWords(neededBytes)} free on its disk, and some to spare");

        // The usual folder for scratch files may be in memory. A pragma takes no parameters.
        string folder = Path.GetDirectoryName(Name)!.Replace("'", "''", StringComparison.Ordinal);
        db.Execute(Sql.Trusted($"pragma temp_store_directory = '{folder}'"));
        lock (_writing)
            return db.Execute($"pragma auto_vacuum = incremental; vacuum");
    }

    /// <summary>
    /// It will hold patients' data and the hashes of passwords. SQLite gives its other files the same mode.
    /// </summary>
    private void MakePrivateFile()
    {
        Directory.CreateDirectory(dataPath);
        File.Open(Name, WholeFile.PrivateOptions(FileMode.OpenOrCreate)).Dispose();
    }

    private sealed record FileUse(long UsedBytes, long FreeBytes, bool ShrinksInSteps)
    {
        public static FileUse Of(Connection db) => db.Query(
            $"""
            select (page_count - freelist_count) * page_size as used, freelist_count * page_size as free, auto_vacuum
            from pragma_page_count, pragma_freelist_count, pragma_page_size, pragma_auto_vacuum
            """,
            Read)[0];

        private static FileUse Read(Row row) =>
            new(row.Whole("used"), row.Whole("free"), row.Whole("auto_vacuum") == IncrementalVacuum);
    }
}
