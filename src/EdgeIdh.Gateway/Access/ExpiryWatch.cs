using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Access;

/// <summary>Says in the log, twice a day, that the gateway's certificate is about to end.</summary>
internal sealed partial class ExpiryWatch(GatewaySettings settings, TimeProvider time, ILogger<ExpiryWatch> logger)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromHours(12), time);
        do
        {
            if (settings.Credentials?.ExpiryWarning(time.GetUtcNow()) is { } warning)
                LogExpiry(warning);
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private partial void LogExpiry(string warning);
}
