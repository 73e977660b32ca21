using Microsoft.Data.Sqlite;

namespace EdgeIdh.Tests.Drills;

/// <summary>A gateway's process and store in a drill.</summary>
/// <param name="postgres">Null for SQLite.</param>
internal sealed class DrilledGateway(TempFolder folder, Web web, string[] brokerFlags, Postgres? postgres) : IDisposable
{
    private string? _database = postgres?.NewDatabase();
    private Executable? _process;

    public FakedClock Clock { get; } = new(folder["gateway-clock"]);

    private string DataPath => folder["gateway"];

    private string BackupPath => folder["backup"];

    public void Start()
    {
        string[] storeFlags = _database is null ? [] : ["--database", _database];
        _process = new Executable(
            ["gateway", "--data", DataPath, "--listen", $"{web.Http.BaseAddress}", .. brokerFlags, .. storeFlags],
            Clock.Variables);
    }

    /// <param name="meanwhile">What happens while it is down.</param>
    public async Task RestartAsync(Func<Task> meanwhile)
    {
        if (_process!.HasExited)
            Assert.Fail($"The gateway exited by itself: {await _process.WaitAsync()}");

        _process.Dispose();
        _process = null;
        await meanwhile();
        Start();
        await web.WaitForAsync("/api/v1/time");
    }

    /// <summary>SQLite has no server to crash. The nearest thing is another program that holds its lock for long.</summary>
    public async Task LockSqliteAsync(TimeSpan duration)
    {
        await using var connection = new SqliteConnection($"Data Source={DataPath}/gateway.db;Pooling=false");
        await connection.OpenAsync();
        await using SqliteTransaction held = connection.BeginTransaction();
        await Task.Delay(duration);
    }

    public async Task BackUpAsync()
    {
        File.Delete(BackupPath);
        if (_database is null)
            await Executable.SucceedAsync("backup", BackupPath, "--data", DataPath);
        else
            Postgres.Tool("pg_dump", _database, "--format=custom", $"--file={BackupPath}");
    }

    public Task RestoreAsync() => RestartAsync(async () =>
    {
        if (postgres is null)
        {
            Array.ForEach(Directory.GetFiles(DataPath, "gateway.db*"), File.Delete);
            await Executable.SucceedAsync("restore", BackupPath, "--data", DataPath);
            return;
        }

        _database = postgres.NewDatabase();
        Postgres.Tool("pg_restore", _database, BackupPath);
    });

    public void Dispose() => _process?.Dispose();
}
