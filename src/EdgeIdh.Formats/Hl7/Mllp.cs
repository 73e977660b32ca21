using System.Buffers;
using System.IO.Pipelines;
using System.Text;

namespace EdgeIdh.Formats.Hl7;

/// <summary>HL7's minimal lower layer protocol: each message between a start byte and an end byte.</summary>
public static class Mllp
{
    internal const byte Start = 0x0B;
    internal const byte End = 0x1C;

    public static byte[] Frame(string message) => [Start, .. Encoding.UTF8.GetBytes(message), End, (byte)'\r'];
}

/// <param name="Text">Empty for a frame that had lost its start.</param>
/// <param name="FollowsTornFrame">Part of another frame came before it, and never ended.</param>
public sealed record MllpFrame(string Text, bool FollowsTornFrame);

/// <summary>Takes frames from a stream, in memory that is bounded by the longest frame.</summary>
public sealed class MllpReader(Stream stream, int longestBytes)
{
    private readonly PipeReader _pipe = PipeReader.Create(stream, new StreamPipeReaderOptions(leaveOpen: true));

    /// <summary>Part of a frame has come, and its end has not.</summary>
    public bool IsMidFrame { get; private set; }

    /// <returns>Null once the other side has closed the stream.</returns>
    /// <exception cref="InvalidDataException">The frame is too long.</exception>
    public async Task<MllpFrame?> ReadAsync(CancellationToken cancellation)
    {
        for (long searchedBytes = 0; ;)
        {
            ReadResult read = await _pipe.ReadAsync(cancellation);
            ReadOnlySequence<byte> buffer = read.Buffer;
            SequencePosition? end = buffer.Slice(searchedBytes).PositionOf(Mllp.End);
            ReadOnlySequence<byte> content = buffer.Slice(0, end ?? buffer.End);
            if (content.Length > longestBytes)
                throw new InvalidDataException($"A frame is longer than the limit of {longestBytes / 1024} KB.");

            if (end is not null)
            {
                MllpFrame frame = Unwrap(Encoding.UTF8.GetString(content));
                IsMidFrame = false;
                _pipe.AdvanceTo(buffer.GetPosition(1, end.Value));
                return frame;
            }

            IsMidFrame |= buffer.Slice(searchedBytes).PositionOf(Mllp.Start) is not null;
            searchedBytes = buffer.Length;
            _pipe.AdvanceTo(buffer.Start, buffer.End);
            if (read.IsCompleted)
                return null;
        }
    }

    private static MllpFrame Unwrap(string content)
    {
        int start = content.LastIndexOf((char)Mllp.Start);
        if (start < 0)
            return new MllpFrame("", FollowsTornFrame: false);

        int firstStart = content.IndexOf((char)Mllp.Start, StringComparison.Ordinal);
        return new MllpFrame(content[(start + 1)..], FollowsTornFrame: firstStart < start);
    }
}
