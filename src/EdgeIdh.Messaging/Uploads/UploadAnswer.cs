using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Messaging.Uploads;

[JsonConverter(typeof(SnakeCase<UploadVerdict>))]
public enum UploadVerdict
{
    /// <summary>It cannot be done now, for a reason that somebody should see to.</summary>
    Refused,

    /// <summary>Other chairs have their turn.</summary>
    Busy,

    /// <summary>The gateway lacks the recording, and wants an offer.</summary>
    Missing,

    /// <summary>It wants the piece at <see cref="UploadAnswer.Offset"/>.</summary>
    Send,

    /// <summary>Its copy is on its disk, and has been checked. The card keeps its own for now.</summary>
    Kept,

    /// <summary>It has just checked its copy again, and the card's is to go.</summary>
    Release,

    /// <summary>The session is gone for good, and the card's copy is to go.</summary>
    Erase,

    /// <summary>A removal is on record.</summary>
    Noted,

    /// <summary>It answers nothing: the chair is to ask again about all that it holds.</summary>
    Recheck,
}

/// <summary>A gateway's word on an <see cref="UploadRequest"/>.</summary>
public sealed record UploadAnswer(UploadVerdict Verdict)
{
    /// <summary>The request's.</summary>
    public long Number { get; init; }

    public long? Offset { get; init; }

    /// <summary>Names this run of the gateway, in answer to an offer.</summary>
    public string? Gateway { get; init; }

    /// <summary>The gateway's half of the <see cref="PieceSeal"/>, in answer to an offer.</summary>
    public byte[]? Key { get; init; }

    /// <summary>A sentence, with a refusal.</summary>
    public string? Reason { get; init; }

    public static UploadAnswer Refusal(string reason) => new(UploadVerdict.Refused) { Reason = reason };

    /// <returns>Null if it is none.</returns>
    public static UploadAnswer? TryParse(ReadOnlySequence<byte> payload)
    {
        try
        {
            return UploadJson.Read(payload, UploadJson.Default.UploadAnswer);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    public byte[] ToPayload() => JsonSerializer.SerializeToUtf8Bytes(this, UploadJson.Default.UploadAnswer);
}
