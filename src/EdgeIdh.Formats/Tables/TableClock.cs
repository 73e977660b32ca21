using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Tables;

/// <summary>The even sample clock behind a table's time column, which may be rounded, jittery or have holes.</summary>
/// <param name="LongestStepS">A longer step between rows is a gap.</param>
internal readonly record struct TableClock(double RateHz, double LongestStepS, bool HasRepeats = false)
{
    private const int OpeningRows = 4096;
    public const double LongestGapS = 12 * 3600;

    /// <summary>Reads the whole time column once.</summary>
    public static TableClock Measure(string path, TableLayout layout)
    {
        double roughStepS = RoughStepS(path, layout);
        Tally fine = new(1.5 * roughStepS), coarse = new(Math.Max(0.25, 5 * roughStepS));
        long steps = 0, repeats = 0;
        foreach (double stepS in StepsS(path, layout))
        {
            (steps, repeats) = (steps + 1, repeats + (stepS == 0 ? 1 : 0));
            fine.Add(stepS);
            coarse.Add(stepS);
        }

        // On an exact clock one long step is one lost row. Where times repeat or long steps are common, it is only rounding.
        Tally tally = repeats > 0 || coarse.Steps - fine.Steps > Math.Max(2, steps / 20) ? coarse : fine;
        double rateHz = tally.Steps / tally.SpanS, wholeHz = Math.Round(rateHz);
        if (rateHz is not (> 0 and <= Limits.RateHz))
            throw NoRate(path);

        // Rounding at the ends of each unbroken run can move the rate this far from a round one.
        double roundingSteps = Math.Clamp(tally.SpreadS * rateHz, 1e-6, repeats > 0 ? 10 : 0.6);
        bool isWhole = wholeHz > 0 && Math.Abs(rateHz - wholeHz) / wholeHz <= Math.Clamp(roundingSteps * (steps - tally.Steps + 1) / tally.Steps, 1e-9, 1e-3);
        return new TableClock(isWhole ? wholeHz : rateHz, tally.LongestS, repeats > 0);
    }

    private static double RoughStepS(string path, TableLayout layout)
    {
        double[] stepsS = [.. StepsS(path, layout).Take(OpeningRows)];
        double[] meansS = [.. stepsS.Chunk(Math.Clamp(stepsS.Length / 8, 1, 64)).Select(run => run.Average())];
        return Statistics.MedianInPlace(meansS) is > 0 and var stepS ? stepS : throw NoRate(path);
    }

    private static IEnumerable<double> StepsS(string path, TableLayout layout)
    {
        using var table = new Table(path, layout);
        TimeColumn time = TimeColumn.Find(layout.Columns)!;
        for (double? lastS = null; table.MoveNext();)
        {
            double timeS = time.ReadS(table);
            if (timeS < lastS)
                throw table.Error($"time runs backwards, from {lastS:G9} s to {timeS:G9} s", "Sort the rows by time, or give --rate HZ to take them as they stand");
            if (timeS - lastS > LongestGapS)
                throw table.Error($"time leaps by {(timeS - lastS) / 3600:0} hours", "Split the file there, or give --rate HZ to take the rows as they stand");
            if (lastS is not null)
                yield return timeS - lastS.Value;
            lastS = timeS;
        }
    }

    private static BadInputException NoRate(string path) => new($"{path}: its time column is too short or too coarse to show a rate. Give the rate with --rate HZ.");

    private sealed class Tally(double longestS)
    {
        private double _leastS = double.NaN, _mostS = double.NaN;

        public double LongestS => longestS;

        /// <summary>How uneven the steps are, which is how coarsely the times were rounded.</summary>
        public double SpreadS => _mostS - _leastS;

        public long Steps { get; private set; }

        public double SpanS { get; private set; }

        public void Add(double stepS)
        {
            if (stepS <= longestS)
                (Steps, SpanS, _leastS, _mostS) = (Steps + 1, SpanS + stepS, double.MinNumber(_leastS, stepS), double.MaxNumber(_mostS, stepS));
        }
    }
}
