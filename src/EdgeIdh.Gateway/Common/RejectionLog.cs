using System.Net;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Common;

/// <summary>
/// Logs whoever is turned away without being signed in. Anyone can cause that, so it can never fill the log.
/// </summary>
internal sealed partial class RejectionLog(TimeProvider time, ILogger<RejectionLog> logger)
{
    private const int MostPerPeriod = 100;

    private static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    private readonly HashSet<(string, IPAddress?, string)> _logged = [];
    private long _since = time.GetTimestamp();

    public void Refused(string what, IPAddress? from, string why)
    {
        lock (_logged)
        {
            if (time.GetElapsedTime(_since) >= Period)
            {
                _logged.Clear();
                _since = time.GetTimestamp();
            }

            if (_logged.Count >= MostPerPeriod || !_logged.Add((what, from, why)))
                return;
        }

        LogRefused(LogText.Printable(what), from, LogText.Printable(why));
    }

    [LoggerMessage(LogLevel.Warning, "Refused {What} from {From}: {Why}.")]
    private partial void LogRefused(string what, IPAddress? from, string why);
}
