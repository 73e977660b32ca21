using EdgeIdh.Monitoring.Analysis.Forecasting;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeIdh.Research.Learning.CuffTables;

/// <summary>What was known at a reading, and the lowest reading of the 75 minutes that followed.</summary>
internal readonly record struct OutlookExample(CuffFacts Facts, double LowestAheadMmHg);

/// <summary>
/// Fits the level and the spread of a <see cref="CuffOutlook"/> by penalised maximum likelihood, with Fisher scoring.
/// No weight may be negative, so a lower or less steady pressure never reassures.
/// </summary>
internal sealed class OutlookRegression
{
    private const double Freedom = CuffOutlook.DegreesOfFreedom;
    private const int MostIterations = 200;

    // It holds each weight to within about 0.15 of its starting value, until the readings show otherwise.
    private const double Ridge = 50;

    // A table of equal readings would otherwise shrink the spread to nothing.
    private const double LeastSpread = 0.02;

    private readonly Part _level;
    private readonly Part _spread;
    private readonly double[] _logLowest;

    private OutlookRegression(IReadOnlyList<OutlookExample> examples)
    {
        // The start is a patient who goes halfway to their usual low, and is as steady as any other.
        _level = new Part(examples.Count, start: [0, 0.5, 0.5], leastIntercept: double.MinValue);
        _spread = new Part(examples.Count, start: [Math.Log(0.1), 0, 0, 0], leastIntercept: Math.Log(LeastSpread));
        _logLowest = new double[examples.Count];
        for (int i = 0; i < examples.Count; i++)
        {
            CuffInputs.OfLevel(examples[i].Facts, _level.InputsOf(i));
            CuffInputs.OfSpread(examples[i].Facts, _spread.InputsOf(i));
            _logLowest[i] = Math.Log(examples[i].LowestAheadMmHg / CuffInputs.OrdinaryMmHg);
        }
    }

    public static (CuffFit Level, CuffFit Spread) Fit(IReadOnlyList<OutlookExample> examples)
    {
        var regression = new OutlookRegression(examples);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (regression.Step() < 1e-7)
                break;
        }

        return (regression._level.Fit, regression._spread.Fit);
    }

    /// <returns>The largest change to any weight.</returns>
    private double Step()
    {
        // The t distribution is symmetric, so the level and the spread have no information in common.
        const double LevelInformation = (Freedom + 1) / (Freedom + 3);
        const double SpreadInformation = 2 * Freedom / (Freedom + 3);
        for (int i = 0; i < _logLowest.Length; i++)
        {
            double spread = Math.Exp(_spread.Predict(i));
            double t = (_logLowest[i] - _level.Predict(i)) / spread;
            double pull = (Freedom + 1) * t / (Freedom + t * t);
            _level.Add(i, slope: pull / spread, LevelInformation / (spread * spread));
            _spread.Add(i, slope: pull * t - 1, SpreadInformation);
        }

        return Math.Max(_level.Move(), _spread.Move());
    }

    /// <summary>One of the two weighted sums. Its first weight is the intercept, whose input is always 1.</summary>
    private sealed class Part
    {
        private const double LongestStep = 0.5;

        private readonly int _width;
        private readonly double[] _rows;
        private readonly double[] _start;
        private readonly double[] _least;
        private readonly double[] _weights;
        private readonly double[] _gradient;
        private readonly double[,] _information;

        public Part(int examples, double[] start, double leastIntercept)
        {
            _width = start.Length;
            _rows = new double[examples * _width];
            Array.Fill(_rows, 1);
            _start = start;
            _least = new double[_width];
            _least[0] = leastIntercept;
            _weights = [.. start];
            _gradient = new double[_width];
            _information = new double[_width, _width];
        }

        public CuffFit Fit => new(_weights[0], _weights[1..]);

        public Span<double> InputsOf(int example) => RowOf(example)[1..];

        public double Predict(int example)
        {
            Span<double> row = RowOf(example);
            double sum = 0;
            for (int i = 0; i < _width; i++)
                sum += _weights[i] * row[i];
            return sum;
        }

        /// <param name="slope">Of the example's log-likelihood, against this part's prediction.</param>
        public void Add(int example, double slope, double information)
        {
            Span<double> row = RowOf(example);
            for (int i = 0; i < _width; i++)
            {
                _gradient[i] += slope * row[i];
                for (int j = 0; j < _width; j++)
                    _information[i, j] += information * row[i] * row[j];
            }
        }

        /// <summary>Takes a step on all that was added since the last.</summary>
        /// <returns>The largest change to any weight.</returns>
        public double Move()
        {
            for (int i = 1; i < _width; i++)
            {
                _gradient[i] -= Ridge * (_weights[i] - _start[i]);
                _information[i, i] += Ridge;
            }

            // A weight at its bound that the gradient pushes beyond it is held there.
            int[] free = [.. Enumerable.Range(0, _width).Where(i => _weights[i] > _least[i] || _gradient[i] > 0)];
            double largestChange = 0;
            foreach ((int i, double step) in free.Zip(Solve(free)))
            {
                double moved = Math.Max(_least[i], _weights[i] + step);
                largestChange = Math.Max(largestChange, Math.Abs(moved - _weights[i]));
                _weights[i] = moved;
            }

            Array.Clear(_gradient);
            Array.Clear(_information);
            return largestChange;
        }

        private double[] Solve(int[] free)
        {
            if (free.Length == 0)
                return [];

            double InformationAt(int i, int j) => _information[free[i], free[j]];

            var gradient = Vector<double>.Build.Dense(free.Length, i => _gradient[free[i]]);
            var information = Matrix<double>.Build.Dense(free.Length, free.Length, InformationAt);
            Vector<double> step = information.Solve(gradient);
            return [.. step / Math.Max(1, step.InfinityNorm() / LongestStep)];
        }

        private Span<double> RowOf(int example) => _rows.AsSpan(example * _width, _width);
    }
}
