using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Messaging.Uploads;

/// <summary>What a chair says to its gateway about one recording. It then waits for the answer.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(RecordingQuery), "query")]
[JsonDerivedType(typeof(RecordingOffer), "offer")]
[JsonDerivedType(typeof(RecordingPiece), "piece")]
[JsonDerivedType(typeof(RecordingRemoval), "removal")]
public abstract record UploadRequest(string Session)
{
    /// <summary>About seventy times a four-hour session of five channels.</summary>
    public const long LargestRecordingBytes = 4_000_000_000;

    /// <summary>The answer repeats it.</summary>
    public long Number { get; init; }

    /// <exception cref="BadInputException">It is too long, malformed, or lacks a member.</exception>
    public static UploadRequest Parse(ReadOnlySequence<byte> payload) =>
        UploadJson.Read(payload, UploadJson.Default.UploadRequest);

    public byte[] ToPayload() => JsonSerializer.SerializeToUtf8Bytes(this, UploadJson.Default.UploadRequest);

    /// <returns>Why it cannot be served, or null.</returns>
    public string? Fault() => ChairId.IsName(Session)
        ? OwnFault()
        : "\"session\" must be 1 to 64 letters, digits, hyphens and underscores.";

    private protected abstract string? OwnFault();

    private protected static string? FaultOfSize(string member, long bytes) =>
        bytes is >= 0 and <= LargestRecordingBytes ? null : $"\"{member}\" must be from 0 to {LargestRecordingBytes}.";
}

/// <summary>Asks what is to become of a finished recording on the card.</summary>
/// <param name="HasMessages">The card also has the session's features and events, which would go with it.</param>
public sealed record RecordingQuery(string Session, long Bytes, bool HasMessages) : UploadRequest(Session)
{
    private protected override string? OwnFault() => FaultOfSize("bytes", Bytes);
}

/// <summary>What a recording says of itself. It serves where the gateway's store does not know the session.</summary>
public sealed record RecordingOrigin(
    string? Unit = null, string? Chair = null, DateTimeOffset? Started = null, string? PatientCode = null);

/// <summary>Begins an upload, or takes one up again.</summary>
/// <param name="Sha256">Of the whole file, in lower-case hexadecimal.</param>
/// <param name="Key">The chair's half of the <see cref="PieceSeal"/>.</param>
/// <param name="HasMessages">As in <see cref="RecordingQuery"/>.</param>
public sealed record RecordingOffer(
    string Session, long Bytes, string Sha256, byte[] Key, RecordingOrigin Origin, bool HasMessages)
    : UploadRequest(Session)
{
    private protected override string? OwnFault()
    {
        if (Sha256.Length != 64 || !Sha256.All(char.IsAsciiHexDigitLower))
            return "\"sha256\" must be 64 lower-case hexadecimal digits.";

        bool hasSoundIds = ChairId.IsName(Origin.Unit ?? "none") && ChairId.IsName(Origin.Chair ?? "none");
        if (!hasSoundIds || Origin.PatientCode?.Length > PatientCommand.LongestCode)
            return "\"origin\" has an id or a patient's code that no chair could have.";
        return FaultOfSize("bytes", Bytes);
    }
}

/// <param name="Gateway">The one that took the offer. Any other passes over the piece.</param>
/// <param name="Data">Sealed with a <see cref="PieceSeal"/>.</param>
public sealed record RecordingPiece(string Session, string Gateway, long Offset, byte[] Data) : UploadRequest(Session)
{
    /// <summary>Of the recording. Its payload is then a third of what a gateway takes.</summary>
    public const int LargestBytes = 16 * 1024;

    private protected override string? OwnFault() =>
        Data.Length - PieceSeal.AddedBytes is > 0 and <= LargestBytes
            ? FaultOfSize("offset", Offset)
            : $"\"data\" must hold 1 to {LargestBytes} bytes of the recording.";
}

[JsonConverter(typeof(SnakeCase<RemovalCause>))]
public enum RemovalCause
{
    /// <summary>The gateway had kept it for some days, and had checked its copy again.</summary>
    Released,

    /// <summary>The gateway had erased the session, or its retention had passed.</summary>
    Erased,

    /// <summary>The card was out of room.</summary>
    Space,
}

/// <summary>Tells that a recording is no longer on the card.</summary>
/// <param name="Time">By the chair's clock.</param>
public sealed record RecordingRemoval(string Session, RemovalCause Cause, DateTimeOffset Time) : UploadRequest(Session)
{
    private protected override string? OwnFault() => null;
}
