using System.Data.Common;
using System.Net.Sockets;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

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
    private volatile bool _isMigrated;

    /// <summary>Where it is, with no password in it.</summary>
    public abstract string Name { get; }

    /// <summary>There was no store here until this process made one.</summary>
    public bool IsNew { get; private set; }

    /// <exception cref="BadInputException">The connection string cannot be read.</exception>
    public static Database For(GatewaySettings settings, ILogger logger) => settings.Database is null
        ? new SqliteDatabase(settings.DataPath, logger)
        : new PostgresDatabase(settings.Database, logger);

    /// <summary>Opens a gateway's store from another process. The gateway may be running.</summary>
    /// <param name="mayMake">
    /// False to refuse a place with no store, which is more likely a slip than an empty unit.
    /// </param>
    /// <exception cref="BadInputException">There is no usable store.</exception>
    public static async Task<Database> OpenForCommandAsync(GatewaySettings settings, bool mayMake)
    {
        Database database = For(settings, NullLogger.Instance);
        try
        {
            database.RefuseStrayStore(settings);
            await database.OpenAsync(mayMake);
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>Whether it is the database that failed, and not the work that was given to it.</summary>
    public static bool IsFailure(Exception error) =>
        error is DbException or IOException or UnauthorizedAccessException or TimeoutException or SocketException;

    /// <summary>A site that is started from another folder must not begin again with an empty store.</summary>
    /// <exception cref="BadInputException">Its settings leave that to the working folder, which has none.</exception>
    public void RefuseStrayStore(GatewaySettings settings)
    {
        if (settings is { IsSite: true, DataFollowsWorkingFolder: true, Database: null } && !Exists())
        {
            throw new BadInputException(
                $"{Name}: there is no store here, and the site's settings do not say where it is. "
                + "Give \"data\" in them the full path of the gateway's folder, or give --data.");
        }
    }

    /// <summary>Brings the tables up to date. A database that is only down for now does not stop a gateway.</summary>
    /// <exception cref="BadInputException">It is of a newer version, or no waiting would make it usable.</exception>
    public async Task OpenAsync(bool mayMake = true)
    {
        try
        {
            await OnOwnThread(() => Open(mayMake));
        }
        catch (Exception error) when (IsFailure(error))
        {
            if (Remedy(error) is { } remedy)
            {
                throw new BadInputException(
                    $"{Name}: the store cannot be used ({error.Message.TrimEnd('.')}). {remedy}", error);
            }

            LogDown(logger, Name, error.Message);
        }
    }

    /// <exception cref="StoreDownException">It failed.</exception>
    public Task<T> ReadAsync<T>(Func<Connection, T> work, CancellationToken cancellation = default) =>
        RunAsync(() => Use(work), cancellation);

    /// <summary>All of the work is kept for good, or none of it.</summary>
    /// <exception cref="StoreDownException">It failed.</exception>
    public Task<T> WriteAsync<T>(Func<Connection, T> work, CancellationToken cancellation = default) =>
        RunAsync(() => Write(work), cancellation);

    /// <summary>As <see cref="ReadAsync"/>, for a caller that has a thread of its own.</summary>
    public T Read<T>(Func<Connection, T> work) => Use(work);

    /// <summary>As <see cref="WriteAsync"/>, for a caller that has a thread of its own.</summary>
    public virtual T Write<T>(Func<Connection, T> work) => Use(connection => connection.InTransaction(work));

    /// <summary>Leaves as little of what was deleted on the disk as the database allows.</summary>
    public virtual Task ScrubAsync() => Task.CompletedTask;

    /// <summary>Gives the room of what was deleted back to the disk, where there is enough to be worth it.</summary>
    /// <param name="mayPause">Whether it may write tables anew, during which nothing can be stored.</param>
    /// <returns>False if that is needed and was not allowed.</returns>
    /// <exception cref="StoreDownException">It failed, and the store is as it was.</exception>
    public abstract Task<bool> TryShrinkAsync(bool mayPause, CancellationToken cancellation);

    public virtual void Dispose() => _slots.Dispose();

    [LoggerMessage(
        LogLevel.Warning,
        "The store at {Store} is down: {Failure}. Live alarms go on, and chairs keep their messages until it is back.")]
    internal static partial void LogDown(ILogger logger, string store, string failure);

    protected abstract Connection Connect();

    protected abstract bool Exists();

    /// <summary>Applies whichever of the <see cref="Migrations"/> are missing.</summary>
    protected abstract void ApplyMigrations();

    /// <summary>What a person must do about a failure at start, or null if it may pass by itself.</summary>
    protected abstract string? Remedy(Exception error);

    /// <summary>Drops pooled connections. It is called after any failure.</summary>
    protected abstract void Reset();

    private static Task<T> OnOwnThread<T>(Func<T> work) => Task.Factory.StartNew(
        work,
        CancellationToken.None,
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
        TaskScheduler.Default);

    [LoggerMessage(LogLevel.Information, "Made a new store at {Store}.")]
    private static partial void LogMade(ILogger logger, string store);

    private bool Open(bool mayMake)
    {
        IsNew = !Exists();
        if (IsNew && !mayMake)
        {
            throw new BadInputException(
                $"{Name}: there is no such store. Give --data the gateway's folder, "
                + "or give its --database or --config.");
        }

        Migrate();
        if (IsNew)
            LogMade(logger, Name);
        return IsNew;
    }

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
        catch (Exception error) when (IsFailure(error) || (error is BadInputException && !_isMigrated))
        {
            Reset();
            throw new StoreDownException(error.Message, error);
        }
    }

    private void Migrate()
    {
        if (_isMigrated)
            return;

        lock (_migrating)
        {
            if (!_isMigrated)
                ApplyMigrations();
            _isMigrated = true;
        }
    }
}
