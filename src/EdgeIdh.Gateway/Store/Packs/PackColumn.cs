using System.Buffers;
using System.Numerics;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// One cell of each row of a pack. A cell repeats the one above it, or is a number with a rank in the column's
/// <see cref="Notation"/>, or is text. It is coded in three steps, each of which is done for every column before the
/// next: which kind each cell is, the texts, and the numbers.
/// </summary>
internal sealed class PackColumn(ReadOnlyMemory<byte>[] texts)
{
    // The longest wait for a change that is told from a longer one. Some columns change once in twelve rows.
    private const int LongestRun = 13;

    private readonly bool[] _isNew = new bool[texts.Length];
    private readonly bool[] _hasRank = new bool[texts.Length];
    private readonly long[] _ranks = new long[texts.Length];
    private Notation _notation = Notation.WithId(0);

    /// <summary>
    /// Null until its numbers have been coded, even while packing, since unpacking would not have them.
    /// </summary>
    public Series? Values { get; private set; }

    public static PackColumn Of(ReadOnlyMemory<byte>[] cells)
    {
        var column = new PackColumn(cells);
        for (int row = 0; row < cells.Length; row++)
            column._isNew[row] = row == 0 || !cells[row].Span.SequenceEqual(cells[row - 1].Span);

        column._notation = Notation.Suiting(cells.Where((_, row) => column._isNew[row]));
        for (int row = 0; row < cells.Length; row++)
        {
            // A column drops to 0 and returns as it does to null, with no relation to its other numbers.
            long? rank = column._isNew[row] && !IsZero(cells[row]) ? column._notation.RankOf(cells[row].Span) : null;
            column._hasRank[row] = rank is not null;
            column._ranks[row] = rank ?? 0;
        }

        return column;
    }

    /// <summary>For unpacking into.</summary>
    public static PackColumn Blank(int rows) => new(new ReadOnlyMemory<byte>[rows]);

    public bool HasRankAt(int row) => _hasRank[row];

    public ReadOnlyMemory<byte> TextAt(int row) => texts[row];

    /// <param name="neighbour">One whose kinds have been coded. Neighbours often change together.</param>
    public void CodeKinds(BitCoder coder, PackColumn? neighbour)
    {
        _notation = Notation.WithId((int)coder.CodeBits(_notation.Id, Notation.IdBits));
        var isNewChances = new BitChance[4 * (LongestRun + 1)];
        var hasRankChances = new BitChance[2];
        int run = 0;
        bool hasRank = false;
        for (int row = 0; row < texts.Length; row++)
        {
            int above = hasRank ? 1 : 0;
            int beside = neighbour?._isNew[row] == true ? 1 : 0;
            _isNew[row] = row == 0 || coder.Code(_isNew[row], ref isNewChances[4 * run + 2 * above + beside]);
            if (_isNew[row])
                hasRank = coder.Code(_hasRank[row], ref hasRankChances[above]);
            _hasRank[row] = hasRank;
            run = _isNew[row] ? 0 : Math.Min(run + 1, LongestRun);
        }
    }

    /// <summary>Those that are not repeats, in order.</summary>
    public IEnumerable<ReadOnlyMemory<byte>> Texts() => texts.Where((_, row) => _isNew[row] && !_hasRank[row]);

    /// <summary>Takes what <see cref="Texts"/> gave.</summary>
    public void TakeTexts(Queue<ReadOnlyMemory<byte>> unpacked)
    {
        for (int row = 0; row < texts.Length; row++)
        {
            if (!_hasRank[row])
                texts[row] = _isNew[row] ? unpacked.Dequeue() : texts[row - 1];
        }
    }

    public void CodeNumbers(BitCoder coder, Relation relation)
    {
        var predictor = new Predictor(relation);
        var misses = new MissCoder(coder);
        double[] values = new double[texts.Length];
        long lastRank = 0;
        for (int row = 0; row < texts.Length; row++)
        {
            if (!_hasRank[row])
            {
                values[row] = IsZero(texts[row]) ? 0 : double.NaN;
                continue;
            }

            if (_isNew[row])
            {
                double predicted = predictor.Predict(row, before: row > 0 ? values[row - 1] : double.NaN);
                long predictedRank = double.IsNormal(predicted) ? _notation.Nearest(predicted) : lastRank;
                lastRank = predictedRank + misses.Code(_ranks[row] - predictedRank);
                predictor.Learn(_notation.ValueOf(lastRank), misses.Surprises);
            }

            _ranks[row] = lastRank;
            values[row] = _notation.ValueOf(lastRank);
        }

        Values = new Series(values);
    }

    /// <summary>Adds its numbers to a checksum.</summary>
    public uint AddTo(uint checksum) =>
        _ranks.Aggregate(checksum, (sum, rank) => BitOperations.Crc32C(sum, (ulong)rank));

    public void WriteCell(int row, ArrayBufferWriter<byte> target)
    {
        if (_hasRank[row])
            target.Advance(_notation.Write(_ranks[row], target.GetSpan(Notation.LongestBytes)));
        else
            target.Write(texts[row].Span);
    }

    private static bool IsZero(ReadOnlyMemory<byte> cell) => cell.Span is [(byte)'0'];
}
