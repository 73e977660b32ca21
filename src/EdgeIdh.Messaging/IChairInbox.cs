using System.Buffers;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging;

/// <summary>
/// Where a link puts what comes for its chair. It is called on the network's thread, and never waits.
/// </summary>
public interface IChairInbox
{
    void Take(CommandRequest request);

    /// <summary>Takes what came on <c>scores</c>, which may be anything.</summary>
    void TakeScore(ReadOnlySequence<byte> payload, bool retained);

    /// <summary>A receipt also says which study the unit is running.</summary>
    void TakeReceipt(Receipt receipt);

    /// <summary>Takes what an earlier run of the chair left on <c>checkpoint</c>.</summary>
    void TakeCheckpoint(byte[] payload);

    /// <summary>Says that the broker has handed over any checkpoint that it holds.</summary>
    /// <returns>Ends when the chair has acted on that, so that what it says next is true.</returns>
    Task CatchUpAsync();
}
