using EdgeIdh.Signals;

namespace EdgeIdh.Methods;

/// <summary>One value of each row of features over the last few minutes, NaN where it was unknown.</summary>
public sealed class RecentRows(int minutes)
{
    /// <summary>The time between rows.</summary>
    public const double EveryS = 5;

    public const int PerMinute = (int)(60 / EveryS);

    private readonly Recent<double> _values = new(minutes * PerMinute);

    public void Add(double value) => _values.Add(value);

    /// <summary>The mean of the known values, if the newest is one of them.</summary>
    public double Mean() => double.IsNaN(_values[0]) ? double.NaN : _values.MeanOfKnown().Mean;

    /// <summary>
    /// The fitted fall over some minutes; 0 for a rise. It is drawn towards none until about a third of them are known.
    /// </summary>
    public double Fall(int overMinutes)
    {
        if (double.IsNaN(_values[0]))
            return double.NaN;

        // The sums of a least-squares line, in which x is a value's age and y the value.
        double rows = overMinutes * PerMinute;
        double n = 0;
        double x = 0;
        double y = 0;
        double xx = 0;
        double xy = 0;
        for (int age = 0; age < Math.Min(rows, _values.Count); age++)
        {
            double value = _values[age];
            if (double.IsNaN(value))
                continue;

            n++;
            x += age;
            y += value;
            xx += age * age;
            xy += age * value;
        }

        double spreadOfAThird = Math.Pow(rows / 3, 3) / 12;
        return Math.Max(0, rows * (xy - x * y / n) / (xx - x * x / n + spreadOfAThird));
    }

    /// <summary>
    /// A <see cref="Fall"/> for a nurse: cut to the minutes that were really seen, where those are fewer.
    /// </summary>
    public (double Fall, int Minutes) AsSeen(double fall, int overMinutes)
    {
        int rows = Math.Min(overMinutes * PerMinute, _values.Count);
        while (rows > 1 && double.IsNaN(_values[rows - 1]))
            rows--;
        int seenMinutes = Math.Max(1, (int)Math.Round((double)rows / PerMinute));
        return (fall * seenMinutes / overMinutes, seenMinutes);
    }
}
