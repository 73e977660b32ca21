using System.Buffers;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Gateway.Brokers;

/// <param name="retained">It comes from the broker's memory, and may be of any age.</param>
/// <returns>Why it was refused, or null.</returns>
internal delegate Refusal? Receiver(string topic, ReadOnlySequence<byte> payload, bool retained);

/// <summary>The gateway's way to its chairs.</summary>
internal interface IBroker
{
    IReadOnlyList<BrokerAddress> Addresses { get; }

    bool IsConnected { get; }

    /// <summary>Counts the times that it has connected. Anything may have been missed between two of them.</summary>
    int Connections { get; }

    /// <exception cref="BadInputException">It cannot listen where it was told to.</exception>
    Task StartAsync(Receiver receive);

    Task StopAsync();

    /// <summary>Never waits, and may lose the message: whatever matters is sent again until it is answered.</summary>
    void Send(ChairId chair, Message message);

    /// <inheritdoc cref="Send(ChairId, Message)"/>
    void Send(ChairId chair, UploadAnswer answer);
}
