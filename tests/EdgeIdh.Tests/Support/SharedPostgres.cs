[assembly: AssemblyFixture(typeof(SharedPostgres))]

namespace EdgeIdh.Tests.Support;

/// <summary>The server that all tests share, and so none may stop. It starts when it is first needed.</summary>
/// <remarks>
/// A fixture, because the runner waits for those. It fails a process that takes ten seconds to exit, and on a slow disk
/// deleting the server's thousands of files takes longer.
/// </remarks>
public sealed class SharedPostgres : IDisposable
{
    private readonly Postgres _server = new();
    private readonly Lazy<Task<Postgres>> _started;

    public SharedPostgres() => _started = new(_server.StartAsync);

    /// <returns>The connection string of an empty database.</returns>
    public static async Task<string> NewDatabaseAsync()
    {
        SharedPostgres shared = (await TestContext.Current.GetFixture<SharedPostgres>())!;
        return (await shared._started.Value).NewDatabase();
    }

    public void Dispose() => _server.Dispose();
}
