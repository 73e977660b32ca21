using System.Buffers;
using System.Collections.Concurrent;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Uploads;

/// <summary>
/// Takes chairs' requests off the broker's thread, and serves them on one of its own. So no alarm waits for the disk.
/// </summary>
internal sealed partial class UploadDesk(
    GatewaySettings settings, UploadClerk clerk, IBroker broker, Refusals refusals, ILogger<UploadDesk> logger)
    : BackgroundService
{
    // A chair has one request at a time, and asks again if it gets no answer.
    private const int MostWaiting = 512;

    private readonly BlockingCollection<(ChairId Chair, UploadRequest Request)> _waiting = new(MostWaiting);

    /// <summary>It never waits.</summary>
    /// <returns>Why it was refused, or null.</returns>
    public Refusal? Take(ChairId chair, ReadOnlySequence<byte> payload, bool retained)
    {
        if (retained || payload.IsEmpty || !settings.Serves(chair.Unit))
            return null;

        try
        {
            UploadRequest request = UploadRequest.Parse(payload);
            _waiting.TryAdd((chair, request));
            return request.Fault() is { } fault ? Refuse(chair, fault) : null;
        }
        catch (BadInputException error)
        {
            return Refuse(chair, error.Message);
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _waiting.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(
        () => ServeAll(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void ServeAll(CancellationToken cancellation)
    {
        foreach ((ChairId chair, UploadRequest request) in _waiting.GetConsumingEnumerable(cancellation))
        {
            try
            {
                if (clerk.Serve(chair, request) is { } answer)
                    broker.Send(chair, answer);
            }
            catch (Exception error)
            {
                // A fault here must not stop the gateway, and its alarms with it. The chair reports the silence.
                LogFault(chair, error);
            }
        }
    }

    private Refusal Refuse(ChairId chair, string why)
    {
        refusals.Note(Refusal.Malformed, UploadTopics.RequestsOf(chair), why);
        return Refusal.Malformed;
    }

    [LoggerMessage(LogLevel.Error, "A request of {Chair} about a recording could not be served.")]
    private partial void LogFault(ChairId chair, Exception error);
}
