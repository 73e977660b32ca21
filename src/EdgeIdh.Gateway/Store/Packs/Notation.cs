using System.Globalization;
using System.Text;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// How a column writes its numbers. All that it can write are ranked in order, so a prediction that is close has a rank
/// that is close. A cell that it would not write in just the same way has no rank, and is kept as text.
/// </summary>
internal abstract class Notation
{
    public const int LongestBytes = 32;
    public const int IdBits = 8;

    protected const int TimeId = (1 << IdBits) - 1;

    public abstract int Id { get; }

    public static Notation WithId(int id) =>
        id == TimeId ? new TimeNotation() : new NineDigitNotation(decimals: id / 2, hasSmallE: id % 2 == 1);

    public static Notation Suiting(IEnumerable<ReadOnlyMemory<byte>> cells)
    {
        var times = new TimeNotation();
        int decimals = 0;
        bool hasSmallE = false;
        foreach (ReadOnlyMemory<byte> cell in cells)
        {
            if (times.RankOf(cell.Span) is not null)
                return times;
            if (NineDigitNotation.DecimalsOf(cell.Span) is not { } own)
                continue;

            decimals = Math.Max(decimals, own);
            hasSmallE |= cell.Span.Contains((byte)'e');
        }

        return new NineDigitNotation(decimals, hasSmallE);
    }

    public long? RankOf(ReadOnlySpan<byte> cell)
    {
        if (cell.Length > LongestBytes || Parse(cell) is not { } value)
            return null;

        long rank = Nearest(value);
        Span<byte> again = stackalloc byte[LongestBytes];
        return cell.SequenceEqual(again[..Write(rank, again)]) ? rank : null;
    }

    /// <summary>The rank nearest to any value at all.</summary>
    public abstract long Nearest(double value);

    public abstract double ValueOf(long rank);

    /// <returns>How many bytes it wrote.</returns>
    public abstract int Write(long rank, Span<byte> target);

    protected abstract double? Parse(ReadOnlySpan<byte> cell);
}

/// <summary>Numbers of up to nine significant digits, as chairs publish them, with at most so many decimals.</summary>
internal sealed class NineDigitNotation(int decimals, bool hasSmallE) : Notation
{
    private const int MostDecimals = 40;
    private const int MostDecades = 60;
    private const long LeastNineDigits = 100_000_000;
    private const long RanksPerDecade = 9 * LeastNineDigits;

    private static readonly double[] PowersOfTen =
        [.. Enumerable.Range(0, TimeId).Select(power => double.Parse($"1e{power}", CultureInfo.InvariantCulture))];

    public override int Id => 2 * decimals + (hasSmallE ? 1 : 0);

    /// <returns>Null unless it looks like a number with few enough.</returns>
    public static int? DecimalsOf(ReadOnlySpan<byte> cell)
    {
        if (cell is not [(byte)'-' or >= (byte)'0' and <= (byte)'9', ..])
            return null;

        int exponentAt = cell.IndexOfAny("Ee"u8);
        int exponent = 0;
        if (exponentAt >= 0 && !int.TryParse(cell[(exponentAt + 1)..], CultureInfo.InvariantCulture, out exponent))
            return null;

        ReadOnlySpan<byte> digits = exponentAt < 0 ? cell : cell[..exponentAt];
        int point = digits.IndexOf((byte)'.');
        long needed = (point < 0 ? 0L : digits.Length - point - 1) - exponent;
        return needed <= MostDecimals ? (int)Math.Max(0, needed) : null;
    }

    public override long Nearest(double value)
    {
        double steps = Math.Abs(value) * PowersOfTen[decimals];
        if (!(steps < PowersOfTen[MostDecades]))
            return 0;

        int decade = 0;
        while (steps >= PowersOfTen[decade + 9])
            decade++;
        long rank = (long)Math.Round(steps / PowersOfTen[decade]) + decade * RanksPerDecade;
        return value < 0 ? -rank : rank;
    }

    public override double ValueOf(long rank)
    {
        long size = Math.Abs(rank);
        long decade = Math.Clamp((size - LeastNineDigits) / RanksPerDecade, 0, MostDecades);
        return Math.Sign(rank) * (size - decade * RanksPerDecade) * PowersOfTen[decade] / PowersOfTen[decimals];
    }

    public override int Write(long rank, Span<byte> target)
    {
        ValueOf(rank).TryFormat(target, out int written, hasSmallE ? "g9" : "G9", CultureInfo.InvariantCulture);
        return written;
    }

    protected override double? Parse(ReadOnlySpan<byte> cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}

/// <summary>Times in UTC, in quotes, ranked by the millisecond.</summary>
internal sealed class TimeNotation : Notation
{
    private const string Format = "'\"'yyyy-MM-dd'T'HH:mm:ss.fff'Z\"'";

    private static readonly long LastRank = DateTime.MaxValue.Ticks / TimeSpan.TicksPerMillisecond;

    public override int Id => TimeId;

    public override long Nearest(double value) => value >= 0 && value <= LastRank ? (long)Math.Round(value) : 0;

    public override double ValueOf(long rank) => rank;

    public override int Write(long rank, Span<byte> target)
    {
        var time = new DateTime(rank * TimeSpan.TicksPerMillisecond, DateTimeKind.Utc);
        time.TryFormat(target, out int written, Format, CultureInfo.InvariantCulture);
        return written;
    }

    protected override double? Parse(ReadOnlySpan<byte> cell)
    {
        if (cell is not [(byte)'"', .., (byte)'Z', (byte)'"'])
            return null;

        string text = Encoding.UTF8.GetString(cell);
        return DateTime.TryParseExact(text, Format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? time.Ticks / TimeSpan.TicksPerMillisecond
            : null;
    }
}
