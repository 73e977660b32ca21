namespace EdgeIdh.Gateway.Store;

/// <summary>Work on the store that is done again and again, and that can wait while the store is down.</summary>
internal static class StoreChores
{
    /// <summary>Does a chore at once, and then at each interval, until it is cancelled.</summary>
    public static async Task RepeatAsync(
        Func<CancellationToken, Task> chore, TimeSpan every, TimeProvider time, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(every, time);
        do
        {
            try
            {
                await chore(cancellation);
            }
            catch (StoreDownException)
            {
                // The writer reports it, and the next round catches up.
            }
        }
        while (await timer.WaitForNextTickAsync(cancellation));
    }
}
