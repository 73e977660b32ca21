using System.Collections.Concurrent;
using EdgeIdh.Contracts;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Common;

internal enum Refusal
{
    Malformed,
    TooLarge,
    UnknownVersion,
    BadId,
    Flood,
    TooManyChairs,
}

/// <summary>Counts every refused message, and logs one of each kind every ten seconds at most.</summary>
internal sealed partial class Refusals(Meters meters, TimeProvider time, ILogger<Refusals> logger)
{
    private static readonly TimeSpan LogEvery = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<Refusal, long> _loggedAt = new();

    public void Note(Refusal reason, string topic, string why)
    {
        Prometheus.Counter.Child count = meters.Refused.WithLabels(reason.Name());
        count.Inc();
        if (_loggedAt.TryGetValue(reason, out long at) && time.GetElapsedTime(at) < LogEvery)
            return;

        _loggedAt[reason] = time.GetTimestamp();
        LogRefused(LogText.Printable(topic), LogText.Printable(why), count.Value, reason.Name());
    }

    [LoggerMessage(LogLevel.Warning, "Refused a message on {Topic}: {Why} That makes {Count} refused as {Reason}.")]
    private partial void LogRefused(string topic, string why, double count, string reason);
}
