using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Messaging;

/// <summary>
/// Runs chairs that have no board, inside a gateway's process. The gateway knows them only by their messages.
/// </summary>
public interface IChairHost
{
    /// <summary>The chair says nothing until <see cref="IHostedChair.Connect"/>.</summary>
    /// <exception cref="BadInputException">Its folder cannot be used.</exception>
    IHostedChair Open(HostedChairSetup setup);
}

/// <param name="IsSimulated">No patient is behind it, whatever its machine says.</param>
/// <param name="Publish">Takes all that the chair says. It must not wait.</param>
public sealed record HostedChairSetup(
    ChairId Id, string DataPath, bool IsSimulated, Action<Message> Publish, TimeProvider Time, ILogger Logger)
{
    public string? Name { get; init; }
}

/// <summary>Any thread may call it.</summary>
public interface IHostedChair
{
    string Instance { get; }

    /// <summary>Call it once any checkpoint has been given to <see cref="Receive"/>.</summary>
    void Connect();

    /// <summary>Takes a command, a receipt or a checkpoint. It never waits.</summary>
    void Receive(Message message, bool retained);

    /// <summary>Stops the chair if it has no session, and the gateway has stored all of its last.</summary>
    /// <returns>Whether it has stopped.</returns>
    Task<bool> TryRetireAsync();

    /// <summary>An open session stays open, for the next run to take up.</summary>
    Task StopAsync();
}
