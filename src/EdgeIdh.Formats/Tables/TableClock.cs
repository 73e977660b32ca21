using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Tables;

/// <summary>
/// The even sample clock behind a time column, which may be rounded, jittery, in packets or have holes.
/// </summary>
/// <param name="LongestStepS">A longer step between rows is a gap.</param>
/// <param name="PacketS">How long a packet lasts, where its rows are timed together; else 0.</param>
internal readonly record struct TableClock(
    double RateHz, double LongestStepS, bool HasRepeats = false, double PacketS = 0)
{
    public const double LongestGapS = 12 * 3600;

    private const int OpeningRows = 4096;
    private const double ShortestPacketS = 0.04;
    private const double LongestBurstS = 2.5;

    /// <summary>Reads the whole time column once.</summary>
    public static TableClock Measure(TableLayout layout)
    {
        double[] openingS = [.. StepsS(layout).Take(OpeningRows)];
        double packetS = UsualPacketS(openingS);
        double roughStepS = packetS > 0 ? packetS : RoughStepS(openingS);
        if (!(roughStepS > 0))
            throw NoRate(layout);

        // The recording may have begun inside its first packet.
        var steps = packetS > 0 ? Packets(StepsS(layout), packetS).Skip(1) : StepsS(layout).Select(stepS => (stepS, 1));
        var fine = new Tally(1.5 * roughStepS);
        var coarse = new Tally(Math.Max(0.25, 5 * roughStepS));
        bool hasRepeats = false;
        foreach ((double stepS, int rows) in steps)
        {
            hasRepeats |= stepS == 0;
            fine.Add(stepS, rows);
            coarse.Add(stepS, rows);
        }

        // On an exact clock one long step is a loss. Where times repeat or long steps are common, it is only rounding.
        bool isExact = !hasRepeats
            && fine.Gaps - coarse.Gaps <= Math.Max(2, (fine.Steps + fine.Gaps) / 20)
            && (packetS == 0 || fine.SpreadS < packetS / 4);
        Tally tally = isExact ? fine : coarse;
        hasRepeats |= packetS > 0;
        double rateHz = tally.RateHz(mostRoundingRows: hasRepeats ? 10 : 0.6);
        return rateHz is > 0 and <= Limits.RateHz
            ? new(rateHz, tally.LongestS, hasRepeats, packetS)
            : throw NoRate(layout);
    }

    private static double RoughStepS(double[] stepsS) =>
        Median(stepsS.Chunk(Math.Clamp(stepsS.Length / 8, 1, 64)).Select(run => run.Average()));

    /// <summary>Rows come in packets where nearly all the time passes in a few long steps; else this is 0.</summary>
    private static double UsualPacketS(double[] stepsS)
    {
        double usualS = Median(stepsS);
        double[] longS = Array.FindAll(stepsS, stepS => stepS > 10 * usualS);
        double packetS = Median(longS);

        // Rows with times of their own and long waits between are a recorder that pauses.
        bool isPacket = packetS >= ShortestPacketS && (usualS == 0 || packetS <= LongestBurstS);
        return isPacket && longS.Length >= 3 && longS.Sum() > 0.8 * stepsS.Sum() ? packetS : 0;
    }

    private static IEnumerable<(double StepS, int Rows)> Packets(IEnumerable<double> stepsS, double packetS)
    {
        double spanS = 0;
        int rows = 0;
        foreach (double stepS in stepsS)
        {
            spanS += stepS;
            rows++;
            if (stepS < packetS / 4)
                continue;

            yield return (spanS, rows);
            spanS = 0;
            rows = 0;
        }
    }

    private static IEnumerable<double> StepsS(TableLayout layout)
    {
        const string OrRate = "or give --rate HZ to take the rows as they stand";
        using var table = new Table(layout, allowsShortRows: false);
        TimeColumn time = TimeColumn.Find(layout.Columns)!;
        double lastS = table.MoveNext() ? time.ReadS(table) : 0;
        while (table.MoveNext())
        {
            double timeS = time.ReadS(table);
            if (timeS < lastS)
                throw table.Error($"time runs backwards, from {lastS:G9} s to {timeS:G9} s", $"Sort by time, {OrRate}");
            if (timeS - lastS > LongestGapS)
                throw table.Error($"time leaps by {(timeS - lastS) / 3600:0} hours", $"Split the file there, {OrRate}");
            yield return timeS - lastS;
            lastS = timeS;
        }
    }

    private static double Median(IEnumerable<double> values) => Statistics.MedianInPlace(values.ToArray());

    private static BadInputException NoRate(TableLayout layout) =>
        new($"{layout.Path}: its time column is too short or too coarse to show a rate. Give the rate with --rate HZ.");

    /// <summary>The rows and the time in all steps that are no gap.</summary>
    private sealed class Tally(double longestS)
    {
        private double _leastS = double.NaN;
        private double _mostS = double.NaN;
        private double _spanS;
        private long _rows;

        public double LongestS => longestS;

        /// <summary>How uneven the steps are, which is how coarsely the times were rounded.</summary>
        public double SpreadS => _mostS - _leastS;

        public long Steps { get; private set; }

        public long Gaps { get; private set; }

        public void Add(double stepS, int rows)
        {
            if (stepS > longestS)
            {
                Gaps++;
                return;
            }

            Steps++;
            _rows += rows;
            _spanS += stepS;
            _leastS = double.MinNumber(_leastS, stepS);
            _mostS = double.MaxNumber(_mostS, stepS);
        }

        /// <summary>A whole rate, if rounding at the ends of each unbroken run could explain the difference.</summary>
        public double RateHz(double mostRoundingRows)
        {
            double rateHz = _rows / _spanS;
            double wholeHz = Math.Round(rateHz);
            double roundingRows = Math.Clamp(SpreadS * rateHz, 1e-6, mostRoundingRows) * (Gaps + 1);
            return Math.Abs(rateHz - wholeHz) / wholeHz <= Math.Clamp(roundingRows / _rows, 1e-9, 1e-3)
                ? wholeHz
                : rateHz;
        }
    }
}
