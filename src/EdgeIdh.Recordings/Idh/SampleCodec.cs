using System.Buffers.Binary;
using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings.Idh;

/// <summary>
/// Packs one channel's samples without loss. Whole counts (a converter's, or a table's decimals) are stored as what a
/// predictor misses, in as few bits as each group needs. Anything else is stored as Brotli-packed doubles.
/// </summary>
internal sealed class SampleCodec
{
    private const byte Doubles = 0;
    private const byte Counts = 1;
    private const byte FirstDecimal = 2;
    private const int Group = PackedGroup.Size;
    private const int MostDecimals = 9;
    private const double LargestCount = 1L << 48;

    private static readonly Quantisation[] Decimals =
        [.. Enumerable.Range(0, MostDecimals + 1).Select(places => new Quantisation(Math.Pow(10, places)))];

    private readonly long[] _counts = new long[IdhFormat.MostSamplesPerChunk];

    /// <summary>
    /// The most that a channel can take: every other sample missing, and the rest in the widest groups.
    /// </summary>
    public static int MostBytes(int samples) => 12 * samples + 1024;

    /// <returns>The bytes written.</returns>
    public int Encode(ReadOnlySpan<double> samples, Quantisation? quantisation, Span<byte> output)
    {
        for (int mode = Counts; mode <= FirstDecimal + MostDecimals; mode++)
        {
            if (ScaleOf(mode, quantisation) is { } scale && TryCount(samples, scale))
            {
                output[0] = (byte)mode;
                int length = 1 + WriteMissing(samples, output[1..]);
                return length + Pack(_counts.AsSpan(0, samples.Length), output[length..]);
            }
        }

        output[0] = Doubles;
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(samples);
        if (!BrotliEncoder.TryCompress(bytes, output[5..], out int written, quality: 3, window: 16))
            throw new InvalidOperationException("The buffer is smaller than MostBytes.");
        BinaryPrimitives.WriteInt32LittleEndian(output[1..], written);
        return 5 + written;
    }

    /// <returns>The bytes read.</returns>
    /// <exception cref="InvalidDataException">The bytes are not what <see cref="Encode"/> writes.</exception>
    public static int Decode(ReadOnlySpan<byte> input, Quantisation? quantisation, Span<double> samples)
    {
        try
        {
            if (input[0] == Doubles)
                return DecodeDoubles(input, samples);

            Quantisation scale =
                ScaleOf(input[0], quantisation) ?? throw new InvalidDataException("Its counts have no scale.");
            int missingRuns = BinaryPrimitives.ReadUInt16LittleEndian(input[1..]);
            ReadOnlySpan<ushort> missing = MemoryMarshal.Cast<byte, ushort>(input.Slice(3, 4 * missingRuns));
            int read = 3 + 2 * missing.Length;
            read += Unpack(input[read..], samples);
            scale.ToUnits(samples);
            for (int i = 0; i < missing.Length; i += 2)
                samples[missing[i]..missing[i + 1]].Fill(double.NaN);
            return read;
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or IndexOutOfRangeException)
        {
            throw new InvalidDataException("Its samples do not fit its length.", error);
        }
    }

    private static Quantisation? ScaleOf(int mode, Quantisation? converter) =>
        mode == Counts ? converter : Decimals[mode - FirstDecimal];

    private static int DecodeDoubles(ReadOnlySpan<byte> input, Span<double> samples)
    {
        int length = BinaryPrimitives.ReadInt32LittleEndian(input[1..]);
        Span<byte> bytes = MemoryMarshal.AsBytes(samples);
        if (!BrotliDecoder.TryDecompress(input.Slice(5, length), bytes, out int written) || written != bytes.Length)
            throw new InvalidDataException("Its samples do not unpack.");
        return 5 + length;
    }

    private bool TryCount(ReadOnlySpan<double> samples, Quantisation scale)
    {
        long count = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            if (!double.IsNaN(samples[i]))
            {
                double rounded = scale.ToCount(samples[i]);
                count = double.ConvertToIntegerNative<long>(rounded);
                long restoredBits = BitConverter.DoubleToInt64Bits(scale.ToUnits(count));
                if (Math.Abs(rounded) > LargestCount || restoredBits != BitConverter.DoubleToInt64Bits(samples[i]))
                    return false;
            }

            _counts[i] = count;
        }

        return true;
    }

    /// <summary>A count of runs, then where each starts and ends.</summary>
    private static int WriteMissing(ReadOnlySpan<double> samples, Span<byte> output)
    {
        int edges = 0;
        for (int i = 0; i <= samples.Length; i++)
        {
            bool isMissing = i < samples.Length && double.IsNaN(samples[i]);
            bool isInRun = (edges & 1) == 1;
            if (isMissing == isInRun)
                continue;

            BinaryPrimitives.WriteUInt16LittleEndian(output[(2 + 2 * edges)..], (ushort)i);
            edges++;
        }

        BinaryPrimitives.WriteUInt16LittleEndian(output, (ushort)(edges / 2));
        return 2 + 2 * edges;
    }

    /// <summary>
    /// The first count, then for each group a byte (its predictor in the top bit, its width below) and its bits.
    /// </summary>
    private static int Pack(ReadOnlySpan<long> counts, Span<byte> output)
    {
        Span<ulong> level = stackalloc ulong[Group];
        Span<ulong> sloped = stackalloc ulong[Group];
        long last = counts[0];
        long lastStep = 0;
        BinaryPrimitives.WriteInt64LittleEndian(output, last);
        int length = 8;
        for (int start = 0; start < counts.Length; start += Group)
        {
            int size = Math.Min(Group, counts.Length - start);
            ulong levelBits = 0;
            ulong slopedBits = 0;
            for (int i = 0; i < size; i++)
            {
                long step = counts[start + i] - last;
                ulong levelMiss = ZigZag(step);
                ulong slopedMiss = ZigZag(step - lastStep);
                level[i] = levelMiss;
                sloped[i] = slopedMiss;
                levelBits |= levelMiss;
                slopedBits |= slopedMiss;
                last += step;
                lastStep = step;
            }

            bool useSlope = slopedBits < levelBits;
            int width = 64 - BitOperations.LeadingZeroCount(Math.Min(levelBits, slopedBits));
            int held = 0;
            output[length++] = (byte)(width | (useSlope ? 0x80 : 0));
            ulong bits = 0;
            foreach (ulong miss in (useSlope ? sloped : level)[..size])
            {
                bits |= miss << held;
                held += width;
                BinaryPrimitives.WriteUInt64LittleEndian(output[length..], bits);
                length += held >> 3;
                bits >>= held & ~7;
                held &= 7;
            }

            length += held > 0 ? 1 : 0;
        }

        return length;
    }

    private static int Unpack(ReadOnlySpan<byte> input, Span<double> counts)
    {
        // Room for the widest group that a byte can claim, and for the last read to run past it.
        Span<byte> padded = stackalloc byte[Group * 16 + 8];
        (long Last, long Step) state = (BinaryPrimitives.ReadInt64LittleEndian(input), 0);
        int read = 8;
        for (int start = 0; start < counts.Length; start += Group)
        {
            int size = Math.Min(Group, counts.Length - start);
            int width = input[read] & 0x7F;
            int bytes = (size * width + 7) / 8;
            scoped ReadOnlySpan<byte> bits = input[(read + 1)..];
            if (bits.Length < bytes + 8)
            {
                bits[..bytes].CopyTo(padded);
                bits = padded;
            }

            var group = new PackedGroup(bits, width, keepsSlope: input[read] >= 0x80);
            state = group.Unpack(state, counts.Slice(start, size));
            read += 1 + bytes;
        }

        return read;
    }

    private static ulong ZigZag(long value) => (ulong)((value << 1) ^ (value >> 63));
}
