using EdgeIdh.Contracts.Commands;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;

namespace EdgeIdh.Research;

/// <summary>Runs a monitor over a feed at full speed, passing its requests for a reading back to the cuff.</summary>
internal static class SessionRun
{
    /// <param name="untilS">Stop here, as though the rest had not yet happened.</param>
    /// <param name="afterEach">Called with each input once the monitor has taken it.</param>
    public static void Run(
        ISessionFeed feed,
        SessionMonitor monitor,
        double? untilS,
        Action<SessionInput>? afterEach,
        CancellationToken cancellation)
    {
        long lastSample = untilS is { } timeS ? feed.Layout.SamplesBefore(timeS) : long.MaxValue;
        while (!monitor.HasEnded && feed.TryRead(out SessionInput input))
        {
            cancellation.ThrowIfCancellationRequested();
            if (input.Entry is CuffCommand cuff && cuff.TimeS > untilS)
                return;
            if (input.Samples.Length > lastSample - monitor.Samples)
            {
                var part = new SessionInput(input.Samples.Slice(0, (int)(lastSample - monitor.Samples)));
                monitor.Take(part);
                afterEach?.Invoke(part);
                return;
            }

            monitor.Take(input);
            if (monitor.TakeCuffRequest())
                feed.RequestCuffReading();
            afterEach?.Invoke(input);
        }

        monitor.Finish();
    }
}
