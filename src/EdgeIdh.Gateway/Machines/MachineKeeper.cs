using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;

namespace EdgeIdh.Gateway.Machines;

/// <summary>Keeps the store in step with the machines. All that changes during one write shares the next.</summary>
internal sealed class MachineKeeper(GatewaySettings settings, MachineBook book, Database database, TimeProvider time)
{
    private static readonly TimeSpan StoredWithin = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private readonly WakeSignal _wake = new();
    private HashSet<string> _changed = new(StringComparer.OrdinalIgnoreCase);
    private TaskCompletionSource _nextWrite = NewWrite();

    /// <summary>Until then, the chairs that were given on the Fleet page are not known.</summary>
    public bool HasRecalled { get; private set; }

    /// <summary>Notes a change that may wait for the next write, or for <see cref="Flush"/>.</summary>
    public void Changed(string name)
    {
        lock (_lock)
            _changed.Add(name);
    }

    public void Flush() => _wake.Set();

    /// <returns>False if the store has not taken them in time. It is still given them when it can.</returns>
    public async Task<bool> StoreAsync(IEnumerable<string> names, CancellationToken cancellation)
    {
        Task written;
        lock (_lock)
        {
            _changed.UnionWith(names);
            written = _nextWrite.Task;
        }

        Flush();
        Task waiting = written.WaitAsync(StoredWithin, time, cancellation);
        await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return written.IsCompletedSuccessfully;
    }

    /// <summary>Reads the machines from the store, unless that is done already or the store is down.</summary>
    public async Task<bool> TryRecallAsync(CancellationToken cancellation)
    {
        if (HasRecalled)
            return true;

        try
        {
            var rows = await database.ReadAsync(db => MachineTable.All(db, settings.Units), cancellation);
            List<string> dropped = book.Recall(rows);
            dropped.ForEach(Changed);
            HasRecalled = true;
        }
        catch (StoreDownException)
        {
            // The store's own writer reports it.
        }

        return HasRecalled;
    }

    /// <summary>Runs until it is cancelled, and then writes once more.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        while (await _wake.WaitAsync(cancellation))
        {
            // Nothing is written before the store has been read, or it would replace what is still owed to a chair.
            if (await TryRecallAsync(CancellationToken.None) && await TryWriteAsync())
                continue;

            await Task.Delay(RetryEvery, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Flush();
        }

        if (HasRecalled)
            await TryWriteAsync();
    }

    private static TaskCompletionSource NewWrite() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private async Task<bool> TryWriteAsync()
    {
        HashSet<string> names;
        TaskCompletionSource write;
        lock (_lock)
        {
            names = _changed;
            write = _nextWrite;
            _changed = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
            _nextWrite = NewWrite();
        }

        try
        {
            if (names.Count > 0)
                await database.WriteAsync(db => Write(db, names));
            write.SetResult();
            return true;
        }
        catch (StoreDownException)
        {
            write.SetCanceled();
            lock (_lock)
                _changed.UnionWith(names);
            return false;
        }
    }

    private int Write(Connection db, HashSet<string> names)
    {
        foreach (string name in names)
        {
            if (book.Find(name) is { } machine)
                MachineTable.Save(db, machine.ToRow());
            else
                MachineTable.Remove(db, name);
        }

        return names.Count;
    }
}
