using System.IO.Compression;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Biopac;

/// <summary>One channel of a compressed file: a zlib stream of samples that are always little-endian.</summary>
internal sealed class AcqPackedChannel(string path, AcqChannel channel, long start) : IDisposable
{
    private const int LongestLabel = 1024;
    private const int DeflatesBestRatio = 1032;

    private ZLibStream? _stream;
    private long _bytesRead;

    private long SamplesRead => _bytesRead / channel.SampleBytes;

    /// <summary>
    /// The markers and the journal come first, in a layout that changes with nearly every revision. So each block
    /// is known by its own header: the lengths of its name, its unit, its samples and their packed form, then the
    /// name, the unit and zlib's mark.
    /// </summary>
    /// <param name="from">Where to look from; it moves to the block's end.</param>
    public static AcqPackedChannel Find(AcqBytes file, AcqChannel channel, ref long from)
    {
        if (channel.Samples == 0)
            return new AcqPackedChannel(file.Path, channel, from);

        IEnumerable<long> lengthFields = file.PlacesOf(unchecked((int)channel.Bytes), from + 8);
        foreach (long at in lengthFields.TakeWhile(at => at + 8 <= file.Length))
        {
            int nameBytes = file.Int32(at - 8);
            int unitBytes = file.Int32(at - 4);
            if (nameBytes is < 0 or > LongestLabel || unitBytes is < 0 or > LongestLabel)
                continue;

            long start = at + 8 + nameBytes + unitBytes;
            if (start + 2 > file.Length || !IsZlibMark(file.Read(start, 2)))
                continue;

            long packedBytes = (uint)file.Int32(at + 4);
            from = start + packedBytes;
            if (from > file.Length)
                throw Files.CutOff(file.Path, $"the samples of {channel.Name}", from, file.Length);
            if (channel.Bytes > packedBytes * DeflatesBestRatio)
            {
                throw AcqHeader.Unsound(
                    file.Path, $"{channel.Name} claims {channel.Samples} samples in only {packedBytes} bytes");
            }

            return new AcqPackedChannel(file.Path, channel, start);
        }

        throw new BadInputException(
            $"{file.Path}: the file is cut off or damaged: {channel.Samples} samples of {channel.Name} were expected "
            + $"after byte {from}, and none found in its {file.Length} bytes. Copy it again.");
    }

    public void Read(Span<byte> bytes)
    {
        if (bytes.IsEmpty)
            return;

        try
        {
            _stream ??= Open();
            int found = _stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            _bytesRead += found;
            if (found < bytes.Length)
                throw WrongLength($"{SamplesRead}");

            // Reading past the last sample is what makes zlib check its sum.
            if (_bytesRead == channel.Bytes && _stream.ReadByte() >= 0)
                throw WrongLength("more");
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            string cause = $"the compressed samples of {channel.Name} are damaged, at or after sample {SamplesRead}";
            throw AcqHeader.Unsound(path, cause);
        }
    }

    public void Dispose() => _stream?.Dispose();

    private static bool IsZlibMark(ReadOnlySpan<byte> mark) =>
        (mark[0] & 0x0F) == 8 && (mark[0] * 256 + mark[1]) % 31 == 0;

    private BadInputException WrongLength(string found) =>
        AcqHeader.Unsound(path, $"{channel.Samples} samples of {channel.Name} were expected, and {found} found");

    private ZLibStream Open()
    {
        FileStream file = Files.OpenRead(path, bufferBytes: 0);
        file.Position = start;
        return new ZLibStream(file, CompressionMode.Decompress);
    }
}
