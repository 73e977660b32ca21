using System.Globalization;
using Microsoft.Extensions.Hosting.Systemd;

namespace EdgeIdh.Site.Chairs;

/// <summary>Feeds systemd's watchdog, only while the chair makes progress. Outside systemd it does nothing.</summary>
public sealed class Watchdog(ISystemdNotifier systemd, TimeSpan? limit, TimeProvider time)
{
    private static readonly ServiceState Alive = new("WATCHDOG=1");

    public static Watchdog OfThisService(TimeProvider time)
    {
        string? text = Environment.GetEnvironmentVariable("WATCHDOG_USEC");
        bool isSet = long.TryParse(text, CultureInfo.InvariantCulture, out long limitUs) && limitUs >= 100_000;
        return new Watchdog(new SystemdNotifier(), isSet ? TimeSpan.FromMicroseconds(limitUs) : null, time);
    }

    public async Task RunAsync(IRunningChair chair, CancellationToken cancellation)
    {
        systemd.Notify(ServiceState.Ready);
        long seen = chair.Progress;
        while (limit is not null && !cancellation.IsCancellationRequested)
        {
            await Task.Delay(limit.Value / 10, time, cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            long progress = chair.Progress;
            if (progress != seen)
                systemd.Notify(Alive);
            seen = progress;
        }
    }
}
