using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Recordings.Idh;

/// <summary>What a predictor missed in a group of counts, each in the same number of bits.</summary>
/// <param name="bits">It goes on for eight bytes after the last miss.</param>
/// <param name="keepsSlope">Whether the predictor repeats the last step, or only the last count.</param>
internal readonly ref struct PackedGroup(ReadOnlySpan<byte> bits, int width, bool keepsSlope)
{
    public const int Size = 32;

    // Within these, four misses fit in one read, and a count's distance from the group's start fits in a float.
    private const int WidestNarrowMiss = 14;
    private const int LargestNarrowStep = 1 << 17;

    private readonly ReadOnlySpan<byte> _bits = bits;

    /// <param name="before">The count before the group, and the step that led to it.</param>
    /// <returns>The same for the next group.</returns>
    public (long Last, long Step) Unpack((long Last, long Step) before, Span<double> counts)
    {
        bool isNarrow = width is > 0 and <= WidestNarrowMiss && before.Step is > -LargestNarrowStep and < LargestNarrowStep;
        return isNarrow && counts.Length == Size ? UnpackByFours(before, counts) : UnpackByOnes(before, counts);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public (long Last, long Step) UnpackByOnes((long Last, long Step) before, Span<double> counts)
    {
        (long last, long step) = before;
        long keptSlope = keepsSlope ? -1 : 0;
        ulong mask = (1UL << width) - 1;
        for (int i = 0; i < counts.Length; i++)
        {
            ulong miss = BitsFrom(i * width) & mask;
            step = (step & keptSlope) + ((long)(miss >> 1) ^ -(long)(miss & 1));
            last += step;
            counts[i] = last;
        }

        return (last, step);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> RunningSums(Vector128<int> four)
    {
        // A shuffle gives zero for a lane that is not there.
        Vector128<int> pairs = four + Vector128.Shuffle(four, Vector128.Create(-1, 0, 1, 2));
        return pairs + Vector128.Shuffle(pairs, Vector128.Create(-1, -1, 0, 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> LastInAll(Vector128<int> four) => Vector128.Shuffle(four, Vector128.Create(3));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (long Last, long Step) UnpackByFours((long Last, long Step) before, Span<double> counts)
    {
        // No portable shift differs by lane, so a product lifts each lane's own miss to its top.
        uint liftFirst = 1u << (32 - width);
        uint liftSecond = 1u << (32 - 2 * width);
        var lifts = Vector128.Create(liftFirst, liftSecond, liftFirst, liftSecond);
        var start = Vector128.Create((double)before.Last);
        var steps = Vector128.Create((int)before.Step);
        Vector128<int> distances = default;
        Span<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(counts[..Size]);
        for (int four = 0; four < Size / 4; four++)
        {
            ulong read = BitsFrom(4 * four * width);
            Vector128<uint> halves = Vector128.Create(read, read >> (2 * width)).AsUInt32();
            Vector128<uint> zigZags = (Vector128.Shuffle(halves, Vector128.Create(0u, 0, 2, 2)) * lifts) >> (32 - width);
            Vector128<int> misses = (zigZags >> 1).AsInt32() ^ -(zigZags & Vector128<uint>.One).AsInt32();
            steps = keepsSlope ? LastInAll(steps) + RunningSums(misses) : misses;
            distances = LastInAll(distances) + RunningSums(steps);
            Vector128<float> exact = Vector128.ConvertToSingle(distances);
            pairs[2 * four] = start + Vector128.WidenLower(exact);
            pairs[2 * four + 1] = start + Vector128.WidenUpper(exact);
        }

        return (before.Last + distances[3], steps[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong BitsFrom(int bit) =>
        Unsafe.ReadUnaligned<ulong>(in Unsafe.Add(ref MemoryMarshal.GetReference(_bits), bit >> 3)) >> (bit & 7);
}
