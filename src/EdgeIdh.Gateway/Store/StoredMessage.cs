using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Where a message is in its session.</summary>
/// <param name="Variant">0 for the first to take its number; otherwise it conflicts with that one.</param>
internal readonly record struct MessageKey(long Seq, long Variant = 0)
{
    /// <summary>It names a row of <see cref="TreatmentTable"/>. A chair numbers its messages from 1.</summary>
    public bool IsAmendment => Seq == 0;

    public static MessageKey OfAmendment(long id) => new(Seq: 0, id);
}

/// <summary>A row of features or an event, as its chair sent it.</summary>
internal sealed record StoredMessage(MessageKey Key, Topic Topic, RawJson Payload)
{
    public static StoredMessage Of(PackedRow row) => new(new(row.Seq), Topic.Features, new RawJson(row.Payload()));

    /// <returns>Null for one that an earlier release accepted and this one would not.</returns>
    public NumberedMessage? Decode()
    {
        try
        {
            return NumberedMessage.Read(Topic, Payload.Parse());
        }
        catch (Exception error) when (error is BadInputException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>A row's columns; none if its text is not valid Unicode.</summary>
    public Field[] Fields()
    {
        try
        {
            return Field.AllOf(Payload.Parse());
        }
        catch (InvalidOperationException)
        {
            return [];
        }
    }

    public StoredEvent? DecodeEvent() =>
        Decode() is { Event: { } happened } decoded ? new StoredEvent(Key, decoded.Time, happened) : null;
}

/// <param name="Time">By its chair's clock.</param>
internal sealed record StoredEvent(MessageKey Key, DateTimeOffset? Time, SessionEvent Event);
