using System.Threading.Channels;

namespace EdgeIdh.Messaging;

/// <summary>Wakes one waiting loop. Signals that come while it is busy count as one.</summary>
public sealed class WakeSignal
{
    private readonly Channel<bool> _signals =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public void Set() => _signals.Writer.TryWrite(true);

    /// <returns>False if cancelled.</returns>
    public async ValueTask<bool> WaitAsync(CancellationToken cancellation)
    {
        try
        {
            return await _signals.Reader.ReadAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
