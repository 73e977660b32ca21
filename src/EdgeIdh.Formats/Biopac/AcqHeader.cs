using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using static System.Buffers.Binary.BinaryPrimitives;

namespace EdgeIdh.Formats.Biopac;

/// <param name="Divider">It is sampled at every so many ticks of the file's clock.</param>
internal sealed record AcqChannel(
    string Name, string Unit, int Samples, int Divider, double UnitsPerCount, double Offset)
{
    /// <summary>2 for counts, which are scaled; 8 for doubles, which are already in the channel's unit.</summary>
    public int SampleBytes { get; init; }

    public long Bytes => (long)Samples * SampleBytes;
}

/// <summary>
/// The headers of a Biopac AcqKnowledge file: the graph's, each channel's, a block of foreign data, and each channel's
/// sample type. Biopac's application note 156 covers revisions up to 45; the later ones are known from the bioread
/// project's notes, and from real files.
/// </summary>
/// <param name="End">Where the samples start, or in a compressed file the markers.</param>
internal sealed record AcqHeader(
    int Revision, double TickRateHz, bool IsCompressed, IReadOnlyList<AcqChannel> Channels, long End)
{
    /// <summary>The first revision of AcqKnowledge 4, which moved several fields.</summary>
    public const int Version4 = 61;

    public const int NewestKnown = 132;

    private const int Oldest = 30;
    private const int WithDividers = 38;
    private const int WithCompression = 41;
    private const int WithExtraBlocks = 124;
    private const int NewestTried = 255;

    private const int ShortestGraphHeader = 24;
    private const int ShortestChannelHeader = 112;
    private const int FurthestTypes = 4096;

    public static bool IsMarked(ReadOnlySpan<byte> start)
    {
        if (start.Length < ShortestGraphHeader || IsBigEndian(start) is not { } bigEndian)
            return false;

        double tickMs = bigEndian ? ReadDoubleBigEndian(start[16..]) : ReadDoubleLittleEndian(start[16..]);
        return tickMs is > 1e-6 and < 1e9;
    }

    /// <summary>The order in which the revision is a sensible number; null if neither is.</summary>
    public static bool? IsBigEndian(ReadOnlySpan<byte> start) => start switch
    {
        [_, _, >= Oldest and <= NewestTried, 0, 0, 0, ..] => false,
        [_, _, 0, 0, 0, >= Oldest and <= NewestTried, ..] => true,
        _ => null,
    };

    public static AcqHeader Read(AcqBytes file)
    {
        int revision = file.Int32(2);
        int count = file.Int16(10);
        Limits.CheckChannels(file.Path, count);
        bool isCompressed = revision >= WithCompression && file.Int32(revision >= Version4 ? 972 : 1936) != 0;

        long at = Skip(file, 0, file.Int32(6), ShortestGraphHeader, "the graph's header");
        for (int blocks = revision >= WithExtraBlocks ? file.Int16(2398) : 0; blocks > 0; blocks--)
            at = Skip(file, at, file.Int32(at), 4, "a block after the graph's header");

        var channels = new AcqChannel[count];
        for (int c = 0; c < count; c++)
        {
            long next = Skip(file, at, file.Int32(at), ShortestChannelHeader, $"the header of channel {c + 1}");
            channels[c] = ReadChannel(file, at, revision, c);
            at = next;
        }

        int foreignBytes = revision >= Version4 ? file.Int32(at) : (ushort)file.Int16(at);
        long types = FindTypes(file, Skip(file, at, foreignBytes, 0, "the foreign data"), count);
        for (int c = 0; c < count; c++)
            channels[c] = channels[c] with { SampleBytes = file.Int16(types + 4 * c) };
        return new AcqHeader(revision, 1000 / file.Double(16), isCompressed, channels, types + 4 * count);
    }

    public static BadInputException Unsound(string path, string cause) =>
        new($"{path}: this is not a sound AcqKnowledge file: {cause}. Save it again from AcqKnowledge.");

    private static long Skip(AcqBytes file, long at, int length, int least, string part)
    {
        if (length < least)
            throw Unsound(file.Path, $"{part}, at byte {at}, claims a length of {length}");
        if (at + length > file.Length)
            throw Files.CutOff(file.Path, part, at + length, file.Length);
        return at + length;
    }

    private static AcqChannel ReadChannel(AcqBytes file, long at, int revision, int index)
    {
        string name = TextFile.Label(file.Read(at + 6, 40)) is { Length: > 0 } label ? label : $"channel_{index + 1}";
        int samples = file.Int32(at + 88);
        int dividerAt = revision >= Version4 ? 152 : 250;
        bool hasDivider = revision >= WithDividers && file.Int32(at) >= dividerAt + 2;
        int divider = hasDivider ? file.Int16(at + dividerAt) : 1;
        if (samples < 0 || divider < 0)
            throw Unsound(file.Path, $"{name} claims {samples} samples, at every {divider} ticks");

        string unit = TextFile.Label(file.Read(at + 68, 20));
        return new AcqChannel(name, unit, samples, Math.Max(1, divider), file.Double(at + 92), file.Double(at + 100));
    }

    // Some revisions put more after the foreign data than its length says.
    private static long FindTypes(AcqBytes file, long from, int count)
    {
        // A type is a size in bytes and a code: 2 for counts, 1 for doubles.
        bool IsType(long at) => (file.Int16(at), file.Int16(at + 2)) is (2, 2) or (8, 1);

        for (long at = from; at < from + FurthestTypes; at++)
        {
            if (Enumerable.Range(0, count).All(c => IsType(at + 4 * c)))
                return at;
        }

        throw Unsound(file.Path, $"the channels' sample types should follow byte {from}, and do not");
    }
}
