namespace EdgeIdh.Gateway.Store;

/// <summary>
/// A number for each row of a pack, NaN where it is unknown. A pack must unpack to the bit on any processor, so all
/// that predicts uses only the operations that IEEE 754 fixes. <see cref="Math.Log(double)"/> and
/// <see cref="Math.Exp"/> are not among them.
/// </summary>
internal sealed class Series(double[] values)
{
    private const double LogOfTwo = 0.6931471805599453;
    private const int TaylorTerms = 14;

    public double this[int row] => row >= 0 ? values[row] : double.NaN;

    public static Series Of(int rows, Func<int, double> valueAt)
    {
        double[] values = new double[rows];
        for (int row = 0; row < rows; row++)
            values[row] = valueAt(row);
        return new Series(values);
    }

    public static double Log(double value)
    {
        if (!double.IsNormal(value) || value < 0)
            return double.NaN;

        int exponent = Math.ILogB(value);
        double mantissa = Math.ScaleB(value, -exponent);
        double ratio = (mantissa - 1) / (mantissa + 1);
        double sum = 0;
        for (int term = TaylorTerms; term >= 0; term--)
            sum = sum * ratio * ratio + 1.0 / (2 * term + 1);
        return exponent * LogOfTwo + 2 * ratio * sum;
    }

    public static double Exp(double value)
    {
        if (!(Math.Abs(value) < 500))
            return double.NaN;

        double exponent = Math.Round(value / LogOfTwo);
        double rest = value - exponent * LogOfTwo;
        double sum = 1;
        for (int term = TaylorTerms; term > 0; term--)
            sum = 1 + sum * rest / term;
        return Math.ScaleB(sum, (int)exponent);
    }

    public Series Map(Func<double, double> change) => Of(values.Length, row => change(values[row]));

    public Series With(Series other, Func<double, double, double> combine) =>
        Of(values.Length, row => combine(values[row], other[row]));

    public Series Delayed(int rows) => Of(values.Length, row => this[row - rows]);

    /// <summary>From the row before; 0 if either is unknown.</summary>
    public Series Changes() => With(Delayed(1), (now, before) => double.IsFinite(now - before) ? now - before : 0);

    /// <summary>Each value is made from the one before it and the row's own.</summary>
    public Series Accumulated(double start, Func<double, double, double> step)
    {
        double[] totals = new double[values.Length];
        for (int row = 0; row < totals.Length; row++)
            totals[row] = step(row == 0 ? start : totals[row - 1], values[row]);
        return new Series(totals);
    }

    /// <summary>The mean of the known values in the last few rows.</summary>
    public Series Mean(int rows) => Over(rows, window => window.Sum / window.Count);

    /// <summary>
    /// The fall of a line that is fitted to the last few rows, drawn towards none while few are known.
    /// </summary>
    public Series Fall(int rows)
    {
        double third = rows / 3.0;
        double leastSpread = third * third * third / 12;
        return Over(rows, window => Math.Max(0, rows * window.Covariance / (window.Spread + leastSpread)));
    }

    private Series Over(int rows, Func<Window, double> figure)
    {
        double[] figures = new double[values.Length];
        Window window = default;
        for (int row = 0; row < figures.Length; row++)
        {
            window.Add(row, this[row], weight: 1);
            window.Add(row - rows, this[row - rows], weight: -1);
            figures[row] = double.IsNaN(values[row]) ? double.NaN : figure(window);
        }

        return new Series(figures);
    }

    /// <summary>The sums of a least-squares line through values by their rows.</summary>
    private struct Window
    {
        private double _rows;
        private double _squaredRows;
        private double _products;

        public double Count { get; private set; }

        public double Sum { get; private set; }

        /// <summary>Of the values with their ages, so it is positive when they fall.</summary>
        public readonly double Covariance => _rows * Sum / Count - _products;

        public readonly double Spread => _squaredRows - _rows * _rows / Count;

        public void Add(double row, double value, double weight)
        {
            if (!double.IsFinite(value))
                return;

            Count += weight;
            Sum += weight * value;
            _rows += weight * row;
            _squaredRows += weight * row * row;
            _products += weight * row * value;
        }
    }
}
