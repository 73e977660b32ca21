using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace EdgeIdh.Tests.Support;

internal static class Ports
{
    // Below the range that the kernel hands out, so that nothing takes a port while its server is down.
    private static int _last = Environment.GetEnvironmentVariable("FIRST_TEST_PORT") is { } first
        ? int.Parse(first, null)
        : 10_000 + 200 * (Environment.ProcessId % 100);

    public static int Free()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref _last);
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, port);
                probe.Start();
                return port;
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    public static bool Listens(int port)
    {
        try
        {
            using var client = new TcpClient("127.0.0.1", port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}

/// <summary>A real server that tests/peers.sh runs on a free loopback port.</summary>
internal abstract class Peer(string kind) : IDisposable
{
    public int Port { get; init; } = Ports.Free();

    protected TempFolder Folder { get; } = new();

    protected Process? Process { get; private set; }

    public virtual void Kill()
    {
        Process?.Kill(entireProcessTree: true);
        Reap();
    }

    public void Dispose()
    {
        Kill();
        Folder.Dispose();
    }

    protected void Launch(IEnumerable<string>? more = null, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(Path.Combine(Places.Repository, "tests", "peers.sh"), [kind, Folder.Root, $"{Port}", .. more ?? []]);
        foreach ((string name, string value) in variables)
            start.Environment[name] = value;
        Process = Process.Start(start);
    }

    protected void Reap()
    {
        Process?.WaitForExit();
        Process?.Dispose();
        Process = null;
    }

    protected static void Signal(string signal, object processId) => Process.Start("sh", ["-c", $"kill -{signal} {processId}"]).WaitForExit();
}

/// <param name="mostQueued">For each subscriber; 0 for no limit. Mosquitto's own default is 1000.</param>
internal sealed class Mosquitto(int mostQueued = 0) : Peer("mosquitto")
{
    public string Url => $"mqtt://127.0.0.1:{Port}";

    public async Task<Mosquitto> StartAsync()
    {
        Launch(variables: ("MAX_QUEUED", $"{mostQueued}"));
        await Wait.UntilAsync(() => Ports.Listens(Port), "Mosquitto to listen");
        return this;
    }
}

internal sealed class Postgres() : Peer("postgresql")
{
    /// <summary>Runs one of PostgreSQL's own programs on a database, and gives what it prints.</summary>
    public static string Tool(string tool, string connection, params string[] arguments)
    {
        var settings = new NpgsqlConnectionStringBuilder(connection);
        string database = $"--dbname=postgresql://postgres@127.0.0.1:{settings.Port}/{settings.Database}";
        var start = new ProcessStartInfo(tool, [database, .. arguments]) { RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return output;
    }

    public async Task<Postgres> StartAsync()
    {
        Launch();
        await Wait.UntilAsync(() => TryExecute("select 1"), "PostgreSQL to take connections");
        return this;
    }

    /// <returns>Its connection string.</returns>
    public string NewDatabase()
    {
        string name = $"d{Guid.NewGuid():N}";
        Assert.True(TryExecute($"create database {name}"));
        return Connection(name);
    }

    /// <summary>As in a crash: nothing is flushed, and the next start recovers from the log.</summary>
    public override void Kill()
    {
        if (Process is { HasExited: false })
            Signal("QUIT", Process.Id);
        Reap();
    }

    private string Connection(string database) => $"Host=127.0.0.1;Port={Port};Username=postgres;Database={database}";

    private bool TryExecute(string sql)
    {
        try
        {
            using var connection = new NpgsqlConnection($"{Connection("postgres")};Pooling=false;GSS Encryption Mode=Disable");
            connection.Open();
            using var command = new NpgsqlCommand(sql, connection);
            command.ExecuteNonQuery();
            return true;
        }
        catch (NpgsqlException)
        {
            return false;
        }
    }
}
