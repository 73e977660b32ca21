using System.Buffers;
using System.Text.Json;
using System.Text.Unicode;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Common;

/// <summary>
/// A chair's message: decoded for the gateway to act on, and as it was sent, to be stored and passed on.
/// </summary>
/// <param name="Content">Null for a topic that only passes through, such as <c>waveform</c>.</param>
internal sealed record ReceivedMessage(Topic Topic, ChairMessage? Content, RawJson Payload)
{
    /// <summary>It has the member <c>session</c>, so a null there means that the chair is idle.</summary>
    public bool NamesSession { get; private init; }

    /// <param name="bytes">They become the payload, so the caller must not use them again.</param>
    /// <exception cref="BadInputException">It is malformed, or a member is missing or of the wrong kind.</exception>
    public static ReceivedMessage Decode(Topic topic, byte[] bytes)
    {
        if (!Utf8.IsValid(bytes))
            throw new BadInputException("It is not UTF-8.");

        try
        {
            using JsonDocument document = Wire.Parse(new ReadOnlySequence<byte>(bytes));
            JsonElement json = document.RootElement;
            var received = new ReceivedMessage(topic, ChairMessage.Read(topic, json), new RawJson(bytes))
            {
                NamesSession = json.TryGetProperty("session", out _),
            };

            // In valid JSON a line end is mere space, and the live stream and the store both go by lines.
            bytes.AsSpan().Replace((byte)'\n', (byte)' ');
            bytes.AsSpan().Replace((byte)'\r', (byte)' ');
            return received;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new BadInputException(error.Message, error);
        }
    }

    /// <returns>Null unless it is a row of features or an event.</returns>
    public SessionMessage? AsSessionMessage() =>
        Content is NumberedMessage numbered ? new SessionMessage(numbered, Payload) : null;
}

/// <summary>A row of features or an event, with the payload that it was decoded from.</summary>
internal sealed record SessionMessage(NumberedMessage Content, RawJson Payload);
