using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>Empties an outbox over one connection, whatever carries it.</summary>
/// <param name="publish">Ends when the other side has the message, and throws if the connection has failed.</param>
public sealed class OutboxSender(Outbox outbox, Func<Message, Task> publish, TimeProvider time) : IDisposable
{
    // At most a thousand messages a second, so that a long backlog is never taken for a flood.
    private const int MessagesPerBurst = 100;

    private static readonly TimeSpan BurstEvery = TimeSpan.FromMilliseconds(100);

    private readonly SemaphoreSlim _sendingPresent = new(1);
    private long _burstAt = time.GetTimestamp();
    private int _sentInBurst;

    /// <summary>Sends until cancelled, or until the connection is dropped or fails.</summary>
    public async Task RunAsync(Task dropped, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task present = KeepSendingPresentAsync(stop.Token);

        // The backlog has a loop of its own because it reads the disk, and a stalled disk must not hold up an alarm.
        Task backlog = Task.Run(() => KeepSendingBacklogAsync(stop.Token), CancellationToken.None);
        await Task.WhenAny(present, backlog, dropped);
        await stop.CancelAsync();
        await Task.WhenAll(present, backlog);
    }

    /// <summary>Sends the state, replies and waveform that wait.</summary>
    public async Task SendPresentAsync()
    {
        while (outbox.Next() is not null)
            await SendOneAsync(outbox.Pick);
    }

    public void Dispose() => _sendingPresent.Dispose();

    private async Task KeepSendingPresentAsync(CancellationToken cancellation)
    {
        while (await outbox.Posted.WaitAsync(cancellation))
            await SendPresentAsync();
    }

    /// <summary>One at a time, so that an older state never overtakes a newer.</summary>
    private async Task SendOneAsync(Func<Message?> pick)
    {
        await _sendingPresent.WaitAsync();
        try
        {
            if (pick() is not { } message)
                return;

            await publish(message);
            outbox.Delivered(message);
        }
        finally
        {
            _sendingPresent.Release();
        }
    }

    private async Task KeepSendingBacklogAsync(CancellationToken cancellation)
    {
        do
        {
            await SendBacklogAsync(cancellation);
            outbox.Backlog.Tidy();
        }
        while (await outbox.Backlog.Changed.WaitAsync(cancellation));
    }

    private async Task SendBacklogAsync(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested && outbox.Backlog.Next() is { } next)
        {
            if (next.Log.Read(next.Seq) is not { } message)
                return;

            // A number that no disk knows of is used only once the broker knows of it.
            if (outbox.UnsentCheckpoint() is not null)
                await SendOneAsync(outbox.UnsentCheckpoint);

            await publish(message);
            outbox.Backlog.Published(next.Log, next.Seq);
            await PaceAsync();
        }
    }

    private async Task PaceAsync()
    {
        _sentInBurst++;
        if (_sentInBurst < MessagesPerBurst)
            return;

        TimeSpan rest = BurstEvery - time.GetElapsedTime(_burstAt);
        if (rest > TimeSpan.Zero)
            await Task.Delay(rest, time, CancellationToken.None);
        _burstAt = time.GetTimestamp();
        _sentInBurst = 0;
    }
}
