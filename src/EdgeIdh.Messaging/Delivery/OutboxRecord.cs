using System.Buffers.Binary;
using System.IO.Hashing;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// One message in an outbox file: a CRC-32 of the rest, a length, a letter for its topic, and the payload.
/// </summary>
internal static class OutboxRecord
{
    private const int LengthAt = 4;
    private const int TopicAt = 8;
    private const int PayloadAt = 9;
    private const byte FeaturesLetter = (byte)'F';
    private const byte EventsLetter = (byte)'E';

    /// <param name="message">Null stands for one that is lost.</param>
    public static byte[] Encode(Message? message)
    {
        byte[] payload = message?.Payload ?? [];
        byte[] record = new byte[PayloadAt + payload.Length];
        BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(LengthAt), payload.Length);
        record[TopicAt] = message?.Topic == Topic.Features ? FeaturesLetter : EventsLetter;
        payload.CopyTo(record, PayloadAt);
        BinaryPrimitives.WriteUInt32LittleEndian(record, Crc32.HashToUInt32(record.AsSpan(LengthAt)));
        return record;
    }

    /// <param name="message">Null for one that is lost.</param>
    /// <returns>False if the record is torn or damaged.</returns>
    public static bool TryRead(Stream file, out Message? message)
    {
        message = null;
        Span<byte> frame = stackalloc byte[PayloadAt];
        if (!TryFill(file, frame))
            return false;

        int length = BinaryPrimitives.ReadInt32LittleEndian(frame[LengthAt..]);
        if (length is < 0 or > Wire.LargestBytes)
            return false;

        byte[] payload = new byte[length];
        if (!TryFill(file, payload))
            return false;

        var checksum = new Crc32();
        checksum.Append(frame[LengthAt..]);
        checksum.Append(payload);
        if (checksum.GetCurrentHashAsUInt32() != BinaryPrimitives.ReadUInt32LittleEndian(frame))
            return false;

        if (length > 0)
            message = new Message(frame[TopicAt] == FeaturesLetter ? Topic.Features : Topic.Events, payload);
        return true;
    }

    private static bool TryFill(Stream file, Span<byte> bytes) =>
        file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length;
}
