using System.Diagnostics;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Store;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>A gateway of any version, run from its executable, whose store is measured from outside.</summary>
/// <param name="database">Null for SQLite.</param>
internal sealed class MeasuredGateway(string[] command, string dataPath, string? database) : IDisposable
{
    private const double LongestWaitS = 1800;
    private const double ResendAfterS = 15;

    private readonly int _mqttPort = Ports.Free();
    private Executable? _running;

    public Web Web { get; } = new(new Uri($"http://127.0.0.1:{Ports.Free()}"));

    private static Sql TablesBytes => $"select sum(pg_total_relation_size(relid))::bigint from pg_stat_user_tables";

    private string StorePath => Path.Combine(dataPath, SqliteDatabase.FileName);

    /// <param name="settings">The text of its settings file.</param>
    public async Task StartAsync(string settings = "{}")
    {
        await StopAsync();
        string settingsPath = $"{dataPath}.json";
        await File.WriteAllTextAsync(settingsPath, settings);
        string[] store = database is null ? ["--data", dataPath] : ["--data", dataPath, "--database", database];
        string[] addresses = ["--listen", $"{Web.Http.BaseAddress}", "--mqtt-listen", $"mqtt://127.0.0.1:{_mqttPort}"];
        _running = Executable.Of([.. command, "gateway", "--config", settingsPath, .. store, .. addresses]);
        await Web.WaitForAsync("/healthz");
    }

    public async Task StopAsync()
    {
        if (_running is null)
            return;

        _running.Terminate();
        await _running.WaitAsync();
        _running.Dispose();
        _running = null;
    }

    /// <summary>
    /// Sends each session from a chair of its own, a message of each in turn, as a shift's would come.
    /// </summary>
    public async Task SendAsync(IReadOnlyList<Message[]> sessions)
    {
        const string Stored = "edgeidh_messages_stored_total";
        using Dashboard chairs = await Dashboard.ConnectAsync(_mqttPort, filter: "nothing");
        Task PublishAsync(int chair, Message message) =>
            chairs.PublishAsync(new ChairId("u", $"c{chair}").TopicName(message.Topic), message.Payload);

        double sent = await Web.MetricAsync(Stored);
        var inTurn = sessions
            .SelectMany((messages, chair) => messages.Select((message, turn) => (message, chair, turn)))
            .OrderBy(each => each.turn);
        foreach (var some in inTurn.Chunk(50 * sessions.Count))
        {
            sent += some.Length;
            Stopwatch? sinceSending = null;
            async Task<bool> IsStoredAsync()
            {
                // As a chair does, it sends again what has not been stored.
                if (sinceSending is null || sinceSending.Elapsed.TotalSeconds > ResendAfterS)
                {
                    await Task.WhenAll(some.Select(each => PublishAsync(each.chair, each.message)));
                    sinceSending = Stopwatch.StartNew();
                }

                return await Web.MetricAsync(Stored) >= sent;
            }

            await Wait.UntilAsync(IsStoredAsync, "the messages to be stored");
        }
    }

    /// <summary>Waits until a query finds no row.</summary>
    public Task UntilNoneAsync(string query) => Wait.UntilAsync(
        () => Task.FromResult(!Ask(db => db.HasRows(Sql.Trusted(query)))), $"no rows from {query}", LongestWaitS);

    /// <summary>The size that it comes to by itself: SQLite's file with its log, or PostgreSQL's tables and indexes.</summary>
    public async Task<long> SettledBytesAsync()
    {
        long bytes = BytesOnDisk();
        for (var still = Stopwatch.StartNew(); still.Elapsed.TotalSeconds < 12; await Task.Delay(1000))
        {
            long now = BytesOnDisk();
            if (now != bytes)
                still.Restart();
            bytes = now;
        }

        return bytes;
    }

    public long BytesOnDisk() => database is null
        ? Directory.GetFiles(dataPath, $"{SqliteDatabase.FileName}*").Sum(path => new FileInfo(path).Length)
        : Ask(db => db.QueryWhole(TablesBytes))!.Value;

    /// <summary>Stops it, and gives its size without the free room that later sessions would have filled.</summary>
    public async Task<long> BytesInUseAsync()
    {
        await StopAsync();
        if (database is null)
        {
            Sql freeBytes = $"select freelist_count * page_size from pragma_freelist_count, pragma_page_size";
            return Ask(db => Backup.BytesOf(db) - db.QueryWhole(freeBytes)!.Value);
        }

        Ask(db => db.Execute($"vacuum (full) messages", TimeSpan.FromSeconds(LongestWaitS)));
        return BytesOnDisk();
    }

    public void Dispose()
    {
        _running?.Dispose();
        Web.Dispose();
    }

    private T Ask<T>(Func<Connection, T> question)
    {
        using PostgresDatabase? postgres = database is null ? null : new(database, NullLogger.Instance);
        using Connection db =
            postgres?.ConnectAsItIs() ?? new Connection(SqliteDatabase.OpenFile(StorePath, SqliteOpenMode.ReadWrite));
        return question(db);
    }
}
