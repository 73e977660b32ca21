using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Converters;

namespace EdgeIdh.Hardware.Sampling;

/// <summary>
/// Keeps a converter scanning. The converter keeps time while it works. While it does not, the host's clock measures
/// the gap, from the last moment at which the two were seen to agree, so that hours of drift add nothing to it.
/// </summary>
internal sealed class Acquisition(IConverter converter, IBoard board)
{
    private static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PromptPoll = TimeSpan.FromMilliseconds(20);

    private long _heardAt, _polledAt = board.Time.GetTimestamp();
    private bool _scanning;
    private volatile string? _failure;

    public ScanBuffer Buffer { get; } = new(converter.Scales.Count);

    /// <summary>The latest timestamp at which the converter's count of scans was known.</summary>
    public (long At, long Position)? LastSync { get; private set; }

    /// <summary>Why the last start failed, until one works.</summary>
    public string? Failure => _failure;

    /// <summary>Long only if the draining thread is itself stuck.</summary>
    public TimeSpan SinceLastPoll => board.Time.GetElapsedTime(Volatile.Read(ref _polledAt));

    public void Run(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
            board.Sleep(Poll());
        Stop();
    }

    public void Stop() => Attempt(converter.Stop);

    /// <returns>How long to wait before the next.</returns>
    public TimeSpan Poll()
    {
        if (!_scanning || Attempt(Drain) is not null)
            Restart();
        Buffer.Flush();
        Volatile.Write(ref _polledAt, board.Time.GetTimestamp());
        return _scanning ? converter.PollEvery : RetryEvery;
    }

    private static string? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception error) when (error.IsOfDevice())
        {
            return error.Clause();
        }
    }

    private void Drain()
    {
        long began = board.Time.GetTimestamp();
        long before = Buffer.Position;
        long? heldBack = converter.Drain(Buffer);
        if (Buffer.Position > before)
        {
            _heardAt = board.Time.GetTimestamp();
            if (heldBack is not null && board.Time.GetElapsedTime(began, _heardAt) < PromptPoll)
                LastSync = (began, Buffer.Position + heldBack.Value);
        }
        else if (board.Time.GetElapsedTime(_heardAt, began) >= SilentAfter)
        {
            throw new IOException("it gives no samples");
        }
    }

    private void Restart()
    {
        _failure = Attempt(converter.Start);
        _scanning = _failure is null;
        _heardAt = board.Time.GetTimestamp();
        LastSync ??= (_heardAt, 0);

        // While it stays down the gap grows a piece at a time, so that the session's clock, and its alarms, go on.
        double sinceS = board.Time.GetElapsedTime(LastSync.Value.At, _heardAt).TotalSeconds;
        long due = LastSync.Value.Position + (long)Math.Round(sinceS * converter.RateHz);
        Buffer.Skip(Math.Max(0, due - Buffer.Position));
    }
}
