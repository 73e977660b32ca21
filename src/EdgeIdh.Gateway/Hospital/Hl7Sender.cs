using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>Empties the queue into the hospital's receiver, a message at a time. Only an acknowledgement ends a message's wait.</summary>
internal sealed partial class Hl7Sender(GatewaySettings settings, Hl7Queue queue, Meters meters, TimeProvider time, ILogger<Hl7Sender> logger) : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1), LongestRetry = TimeSpan.FromSeconds(15);

    private readonly Gauge _waiting = Metrics.WithCustomRegistry(meters.Registry).CreateGauge("edgeidh_hl7_waiting", "HL7 messages that the hospital has not yet accepted.");
    private readonly Counter _tries = Metrics.WithCustomRegistry(meters.Registry).CreateCounter("edgeidh_hl7_tries_total", "Tries at sending an HL7 message.", "outcome");
    private X509Certificate2Collection? _authorities;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _authorities = settings.Hl7?.AuthorityPath is { } path ? MllpConnection.ReadAuthorities(path) : null;
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (settings.Hl7 is not { } hl7)
            return;
        if (!hl7.UsesTls && !hl7.Receiver.IsLoopback)
            LogPlain(hl7.Name);

        for (TimeSpan wait = LookEvery; ; await Task.Delay(wait, time, stoppingToken))
        {
            try
            {
                (long waiting, bool anyDue) = await queue.CountAsync(stoppingToken);
                _waiting.Set(waiting);
                if (anyDue)
                    await SendDueAsync(hl7, stoppingToken);
                wait = LookEvery;
            }
            catch (MllpException error)
            {
                if (queue.Failure != error.Message)
                    LogUnreachable(hl7.Name, error.Message);
                (queue.Failure, wait) = (error.Message, 2 * wait < LongestRetry ? 2 * wait : LongestRetry);
            }
            catch (StoreDownException)
            {
                // The writer reports it. A message whose outcome was not stored is sent again, with the same id.
            }
        }
    }

    private async Task SendDueAsync(Hl7Settings hl7, CancellationToken cancellation)
    {
        // Connecting comes before claiming, so that a receiver that is down costs no message a try.
        using var connection = new MllpConnection(hl7, _authorities, time);
        await connection.OpenAsync(cancellation);
        if (queue.Failure is not null)
            LogBack(hl7.Name);
        queue.Failure = null;

        while (await queue.ClaimAsync(MllpConnection.LongestExchange(hl7), cancellation) is { } claim)
        {
            try
            {
                Acknowledgement answer = await connection.ExchangeAsync(Oru.Write(claim, hl7), claim.ControlId, cancellation);
                _tries.WithLabels(answer.Refusal is null ? "accepted" : "refused").Inc();
                await (answer.Refusal is null ? queue.AcceptedAsync(claim) : FailedAsync(claim, answer.Refusal, inDoubt: false));
            }
            catch (MllpException error)
            {
                _tries.WithLabels("unanswered").Inc();
                await FailedAsync(claim, error.Message, inDoubt: true);
                return;
            }
            catch (OperationCanceledException)
            {
                await queue.FailedAsync(claim, "the gateway stopped", inDoubt: true);
                throw;
            }
        }
    }

    private Task FailedAsync(Claim claim, string failure, bool inDoubt)
    {
        // A refusal's own words may name the patient, so they go to the store and not to the log.
        if (claim.Tries == 1)
            LogFailed(claim.ControlId, claim.Unit, claim.Chair, inDoubt ? failure : "it was refused");
        return queue.FailedAsync(claim, failure, inDoubt);
    }

    [LoggerMessage(LogLevel.Warning, "HL7 goes to {Receiver} unencrypted. Use mllps:// unless that network is trusted with patients' data.")]
    private partial void LogPlain(string receiver);

    [LoggerMessage(LogLevel.Warning, "The HL7 receiver at {Receiver} cannot be reached: {Failure}. Messages wait for it.")]
    private partial void LogUnreachable(string receiver, string failure);

    [LoggerMessage(LogLevel.Information, "The HL7 receiver at {Receiver} is back.")]
    private partial void LogBack(string receiver);

    [LoggerMessage(LogLevel.Warning, "HL7 message {ControlId} from {Unit}/{Chair} was not accepted: {Failure}. It will be sent again; /api/v1/hospital says more.")]
    private partial void LogFailed(string controlId, string unit, string chair, string failure);
}
