using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// Runs a write to the disk for a caller who must not wait. Requests that come during one are served together by the
/// next. It holds a thread only while it writes.
/// </summary>
internal sealed class BackgroundWriter(Action write)
{
    private Task _last = Task.CompletedTask;
    private int _isWaiting;

    /// <summary>For one thread at a time.</summary>
    /// <returns>Ends with a write that began after this call.</returns>
    public Task Request()
    {
        if (Interlocked.Exchange(ref _isWaiting, 1) == 0)
            _last = OwnThread.RunAfter(_last, Write);
        return _last;
    }

    private void Write()
    {
        Interlocked.Exchange(ref _isWaiting, 0);
        try
        {
            write();
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            // A session's journal reports a failed disk, and the next write makes up for this one.
        }
    }
}
