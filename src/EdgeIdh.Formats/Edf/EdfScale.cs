using System.Globalization;
using EdgeIdh.Formats.Export;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Edf;

/// <summary>A signal's range in an EDF header. Its physical ends have only eight characters each.</summary>
internal sealed record EdfScale(string Lowest, string Highest, int LowestCount, int HighestCount)
{
    private const int FieldChars = 8;
    private const int MostTries = 40_000;
    private const int Up = 1;
    private const int Down = -1;

    private readonly double _lowest = Parse(Lowest);
    private readonly double _step = (Parse(Highest) - Parse(Lowest)) / (HighestCount - LowestCount);

    /// <summary>The lowest count is kept free to stand for a missing sample.</summary>
    public bool HasMissing { get; private init; }

    /// <summary>
    /// Keeps the channel's own steps if they fit, with ends at whichever of them print most exactly; else spreads its
    /// range over every count.
    /// </summary>
    /// <returns>Null if the values are too large for the header.</returns>
    public static EdfScale? Of(ChannelSurvey channel, int bits, bool hasMissing)
    {
        int lowestCount = -1 << (bits - 1);
        int counts = (1 << bits) - 1;
        int reserved = hasMissing ? 1 : 0;
        foreach (Quantisation steps in channel.Steps)
        {
            double low = steps.ToCount(channel.Min) - reserved;
            double high = Math.Max(low + 1, steps.ToCount(channel.Max));
            double spare = counts - (high - low);
            if (spare < 0 || BestEnd(steps, low, Down, spare / 2) is not { } bottom)
                continue;
            if (BestEnd(steps, high, Up, spare - (low - bottom.Count)) is not { } top)
                continue;

            int highestCount = lowestCount + (int)(top.Count - bottom.Count);
            return new EdfScale(bottom.Text, top.Text, lowestCount, highestCount) { HasMissing = hasMissing };
        }

        if (RoundOutward(channel.Max + (channel.Max == channel.Min ? 1 : 0), Up) is not { } highest)
            return null;

        // The margin keeps the least value off the lowest count, however far the top end is rounded up.
        double margin = 2 * reserved * (Parse(highest) - channel.Min) / counts;
        if (RoundOutward(channel.Min - margin, Down) is not { } lowest)
            return null;
        return new EdfScale(lowest, highest, lowestCount, lowestCount + counts) { HasMissing = hasMissing };
    }

    /// <summary>The nearest number that fits a field; null if none is near.</summary>
    public static string? Fit(double value) => FinestFirst()
        .Select(decimals => (Math.Round(value, decimals) + 0.0).ToString("0.#######", CultureInfo.InvariantCulture))
        .FirstOrDefault(text => text.Length <= FieldChars);

    public int Count(double value)
    {
        if (double.IsNaN(value))
            return LowestCount;

        double count = LowestCount + Math.Round((value - _lowest) / _step);
        return (int)Math.Clamp(count, LowestCount + (HasMissing ? 1 : 0), HighestCount);
    }

    public double Value(int count) => _lowest + (count - LowestCount) * _step;

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Each number of decimals that a field might hold.</summary>
    private static IEnumerable<int> FinestFirst() => Enumerable.Range(0, FieldChars).Reverse();

    /// <returns>Null unless some end, within the spare counts, prints to within a hundredth of a step.</returns>
    private static (string Text, double Count)? BestEnd(Quantisation steps, double from, int direction, double spare)
    {
        double leastError = double.PositiveInfinity;
        double best = from;
        for (int i = 0; i <= Math.Min(spare, MostTries) && leastError > 1e-9; i++)
        {
            double count = from + direction * i;
            double error = PrintingError(steps.ToUnits(count)) * steps.CountsPerUnit;
            if (error < leastError)
            {
                leastError = error;
                best = count;
            }
        }

        return leastError < 0.01 && Fit(steps.ToUnits(best)) is { } text ? (text, best) : null;
    }

    private static double PrintingError(double value)
    {
        int wholeDigits = (int)Math.Max(1, Math.Floor(Math.Log10(Math.Abs(value))) + 1);
        int marks = value < 0 ? "-.".Length : ".".Length;
        return Math.Abs(Math.Round(value, Math.Max(0, FieldChars - marks - wholeDigits)) - value);
    }

    private static string? RoundOutward(double value, int direction) => FinestFirst()
        .Select(decimals => Math.Pow(10, decimals))
        .Select(perUnit => Fit(direction * Math.Ceiling(direction * value * perUnit) / perUnit))
        .FirstOrDefault(text => text is not null && direction * (Parse(text) - value) >= 0);
}
