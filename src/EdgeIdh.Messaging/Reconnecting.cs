namespace EdgeIdh.Messaging;

/// <summary>Keeps a client connected to one of a cluster's nodes, for as long as it runs.</summary>
public static class Reconnecting
{
    private static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestRetry = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan SteadyAfter = TimeSpan.FromSeconds(8);

    /// <param name="serve">
    /// Connects and works. It returns only when cancelled, and throws when the connection fails.
    /// </param>
    /// <param name="report">Told of each failure that differs from the one before.</param>
    public static async Task RunAsync(
        IReadOnlyList<BrokerAddress> nodes,
        Func<BrokerAddress, Task> serve,
        Action<BrokerAddress, string> report,
        TimeProvider time,
        CancellationToken cancellation)
    {
        TimeSpan retry = FirstRetry;
        string?[] reported = new string?[nodes.Count];
        int node = Random.Shared.Next(nodes.Count);
        while (!cancellation.IsCancellationRequested)
        {
            long startedAt = time.GetTimestamp();
            string? failure = await FailureOfAsync(serve, nodes[node]);
            if (failure is null || cancellation.IsCancellationRequested)
                return;

            bool wasSteady = time.GetElapsedTime(startedAt) > SteadyAfter;
            if (wasSteady)
                retry = FirstRetry;
            if (wasSteady || failure != reported[node])
                report(nodes[node], failure);
            reported[node] = failure;

            // Jitter keeps a whole unit from returning to a restarted broker in step.
            TimeSpan wait = retry * (0.75 + Random.Shared.NextDouble() / 2);
            await Task.Delay(wait, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            retry = 2 * retry < LongestRetry ? 2 * retry : LongestRetry;
            node = (node + 1) % nodes.Count;
        }
    }

    private static async Task<string?> FailureOfAsync(Func<BrokerAddress, Task> serve, BrokerAddress node)
    {
        try
        {
            await serve(node);
            return null;
        }
        catch (Exception error) when (BrokerConnection.Failure(error) is { } failure)
        {
            return failure;
        }
    }
}
