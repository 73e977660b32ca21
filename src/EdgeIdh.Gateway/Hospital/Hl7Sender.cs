using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>
/// Empties the queue into the hospital's receiver, a message at a time, each until it is acknowledged.
/// </summary>
internal sealed partial class Hl7Sender(
    GatewaySettings settings,
    Hl7Queue queue,
    Meters meters,
    TimeProvider time,
    ILogger<Hl7Sender> logger) : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRetry = TimeSpan.FromSeconds(15);

    private X509Certificate2Collection? _authorities;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        _authorities = settings.Hl7?.AuthorityPath is { } path ? Authorities.Read(path, "hl7.ca_file") : null;
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (settings.Hl7 is not { } hl7)
            return;
        if (!hl7.UsesTls && !hl7.Receiver.IsLoopback)
            LogPlain(hl7.Name);

        TimeSpan wait = LookEvery;
        while (true)
        {
            try
            {
                await SendDueAsync(hl7, stoppingToken);
                wait = LookEvery;
            }
            catch (MllpException error)
            {
                if (queue.Failure != error.Message)
                    LogUnreachable(hl7.Name, error.Message);
                queue.Failure = error.Message;
                wait = 2 * wait < LongestRetry ? 2 * wait : LongestRetry;
            }
            catch (StoreDownException)
            {
                // The writer reports it. A message whose outcome was not stored is sent again, with the same id.
            }

            await Task.Delay(wait, time, stoppingToken);
        }
    }

    private async Task SendDueAsync(Hl7Settings hl7, CancellationToken cancellation)
    {
        (long waiting, bool anyDue) = await queue.CountAsync(cancellation);
        meters.Hl7Waiting.Set(waiting);
        if (!anyDue)
            return;

        // Connecting comes before claiming, so that a receiver that is down costs no message a try.
        using var connection = new MllpConnection(hl7, _authorities, time);
        await connection.OpenAsync(cancellation);
        if (queue.Failure is not null)
            LogBack(hl7.Name);
        queue.Failure = null;

        while (await queue.ClaimAsync(MllpConnection.LongestExchange(hl7), cancellation) is { } claimed)
        {
            if (!await TryExchangeAsync(connection, claimed, hl7, cancellation))
                return;
        }
    }

    /// <returns>False if no answer came, so that the connection is of no more use.</returns>
    private async Task<bool> TryExchangeAsync(
        MllpConnection connection, ClaimedMessage claimed, Hl7Settings hl7, CancellationToken cancellation)
    {
        HospitalMessage message = claimed.Message;
        try
        {
            string text = new OruMessage(claimed, hl7).Write();
            await TakeAnswerAsync(claimed, await connection.ExchangeAsync(text, message.ControlId, cancellation));
            return true;
        }
        catch (MllpException error)
        {
            meters.Hl7Tries.WithLabels("unanswered").Inc();
            if (message.Tries == 1)
                LogFailed(message.ControlId, claimed.Session.Chair, error.Message);
            await queue.UnansweredAsync(message, error.Message);
            return false;
        }
        catch (OperationCanceledException)
        {
            await queue.UnansweredAsync(message, "the gateway stopped");
            throw;
        }
    }

    private async Task TakeAnswerAsync(ClaimedMessage claimed, Acknowledgement answer)
    {
        HospitalMessage message = claimed.Message;
        if (answer.Refusal is null)
        {
            meters.Hl7Tries.WithLabels("accepted").Inc();
            await queue.AcceptedAsync(message);
            return;
        }

        // A refusal's own words may name the patient, so they go to the store and not to the log.
        meters.Hl7Tries.WithLabels("refused").Inc();
        if (await queue.RefusedAsync(message, answer))
            LogParked(message.ControlId, claimed.Session.Chair);
        else if (message.Tries == 1)
            LogFailed(message.ControlId, claimed.Session.Chair, "it was refused");
    }

    [LoggerMessage(
        LogLevel.Warning,
        "HL7 goes to {Receiver} unencrypted. Use mllps:// unless that network is trusted with patients' data.")]
    private partial void LogPlain(string receiver);

    [LoggerMessage(
        LogLevel.Warning, "The HL7 receiver at {Receiver} cannot be reached: {Failure}. Messages wait for it.")]
    private partial void LogUnreachable(string receiver, string failure);

    [LoggerMessage(LogLevel.Information, "The HL7 receiver at {Receiver} is back.")]
    private partial void LogBack(string receiver);

    [LoggerMessage(
        LogLevel.Warning,
        "HL7 message {ControlId} from {Chair} was not accepted: "
        + "{Failure}. It will be sent again; /api/v1/hospital says more.")]
    private partial void LogFailed(string controlId, ChairId chair, string failure);

    [LoggerMessage(
        LogLevel.Warning,
        "HL7 message {ControlId} from {Chair} is parked, "
        + "as the receiver keeps finding an error in it. /api/v1/hospital says why.")]
    private partial void LogParked(string controlId, ChairId chair);
}
