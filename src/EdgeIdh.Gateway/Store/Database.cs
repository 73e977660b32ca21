using System.Data.Common;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Store;

/// <summary>The store cannot be reached or written now. It may be later.</summary>
internal sealed class StoreDownException(string message, Exception inner) : Exception(message, inner);

/// <summary>
/// The one way to the store, whether SQLite or PostgreSQL. Work runs on threads of its own, so a database that hangs
/// can never starve the threads that carry alarms.
/// </summary>
internal abstract partial class Database(ILogger logger) : IDisposable
{
    private static readonly TimeSpan QueueWait = TimeSpan.FromSeconds(10);

    private readonly SemaphoreSlim _slots = new(8);
    private readonly Lock _migrating = new();
    private volatile bool _migrated;

    /// <summary>Where it is, with no password in it.</summary>
    public abstract string Name { get; }

    /// <exception cref="BadInputException">The connection string cannot be read.</exception>
    public static Database For(GatewaySettings settings, ILogger logger) =>
        settings.Database is null ? new SqliteDatabase(settings.DataPath, logger) : new PostgresDatabase(settings.Database, logger);

    /// <summary>Brings the tables up to date. A database that is only down for now does not keep the gateway from starting.</summary>
    /// <exception cref="BadInputException">It is of a newer version, or no waiting would make it usable.</exception>
    public async Task OpenAsync()
    {
        try
        {
            await OnOwnThread(() =>
            {
                Migrate();
                return true;
            });
        }
        catch (Exception error) when (IsFailure(error))
        {
            if (Remedy(error) is { } remedy)
                throw new BadInputException($"{Name}: the store cannot be used ({error.Message.TrimEnd('.')}). {remedy}", error);
            LogDown(logger, Name, error.Message);
        }
    }

    /// <exception cref="StoreDownException">It failed.</exception>
    public Task<T> ReadAsync<T>(Func<Connection, T> work, CancellationToken cancellation = default) => RunAsync(() => Use(work), cancellation);

    /// <summary>All of the work is kept for good, or none of it.</summary>
    /// <exception cref="StoreDownException">It failed.</exception>
    public Task<T> WriteAsync<T>(Func<Connection, T> work, CancellationToken cancellation = default) => RunAsync(() => Write(work), cancellation);

    /// <summary>As <see cref="WriteAsync"/>, for a caller that has a thread of its own.</summary>
    public virtual T Write<T>(Func<Connection, T> work) => Use(connection => connection.InTransaction(work));

    public virtual void Dispose() => _slots.Dispose();

    protected abstract Connection Connect();

    /// <summary>Applies whichever of the <see cref="Migrations"/> are missing.</summary>
    protected abstract void ApplyMigrations();

    /// <summary>What a person must do about a failure at start, or null if it may pass by itself.</summary>
    protected abstract string? Remedy(Exception error);

    /// <summary>Called after any failure.</summary>
    protected virtual void Reset()
    {
    }

    private static bool IsFailure(Exception error) => error is DbException or IOException or UnauthorizedAccessException or TimeoutException or System.Net.Sockets.SocketException;

    private static Task<T> OnOwnThread<T>(Func<T> work) => Task.Factory.StartNew(
        work, CancellationToken.None, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously, TaskScheduler.Default);

    private async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        if (!await _slots.WaitAsync(QueueWait, cancellation))
            throw new StoreDownException("it does not answer", new TimeoutException());
        try
        {
            return await OnOwnThread(work);
        }
        finally
        {
            _slots.Release();
        }
    }

    private T Use<T>(Func<Connection, T> work)
    {
        try
        {
            Migrate();
            using Connection connection = Connect();
            return work(connection);
        }
        catch (Exception error) when (IsFailure(error) || (error is BadInputException && !_migrated))
        {
            Reset();
            throw new StoreDownException(error.Message, error);
        }
    }

    private void Migrate()
    {
        if (_migrated)
            return;

        lock (_migrating)
        {
            if (!_migrated)
                ApplyMigrations();
            _migrated = true;
        }
    }

    [LoggerMessage(LogLevel.Warning, "The store at {Store} is down: {Failure}. Live alarms go on, and chairs keep their messages until it is back.")]
    internal static partial void LogDown(ILogger logger, string store, string failure);
}
