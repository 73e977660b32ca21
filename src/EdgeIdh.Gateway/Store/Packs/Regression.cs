namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Predicts a number as a weighted sum of terms, and learns the weights by least squares as the rows go by. A row
/// counts for less the worse it was predicted, so one jump does not spoil weights that are exact.
/// </summary>
internal sealed class Regression(int count)
{
    private const double Memory = 0.95;
    private const double Ridge = 1e-14;

    // While this wears off, each row counts for more than the last, so a bad one among the first is soon outweighed.
    private const double FirstDoubt = 1e9;

    // The normal equations, a row for each term, with the right-hand side as the last column.
    private readonly double[] _sums = new double[count * (count + 1)];
    private readonly double[] _scratch = new double[count * (count + 1)];
    private readonly double[] _weights = new double[count];
    private double _usualError;

    public double Predict(ReadOnlySpan<double> terms)
    {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += _weights[i] * terms[i];
        return sum;
    }

    public void Learn(ReadOnlySpan<double> terms, double actual)
    {
        double error = Math.Abs(actual - Predict(terms));
        if (!double.IsNormal(error * error))
            return;

        if (_usualError == 0)
            _usualError = FirstDoubt * error;
        _usualError += (Math.Min(error, 4 * _usualError) - _usualError) / 3;
        double trust = 1 / (error * error + _usualError * _usualError);
        for (int i = 0; i < count; i++)
        {
            Span<double> sums = _sums.AsSpan(i * (count + 1), count + 1);
            double term = trust * terms[i];
            for (int j = i; j < count; j++)
                sums[j] = Memory * sums[j] + term * terms[j];
            sums[count] = Memory * sums[count] + term * actual;
        }

        Solve();
    }

    /// <summary>The weights no longer hold, and are learnt afresh.</summary>
    public void Forget()
    {
        Array.Clear(_sums);
        _usualError = 0;
    }

    /// <summary>By Gaussian elimination on the upper triangle. A term that adds nothing gets no weight.</summary>
    private void Solve()
    {
        _sums.CopyTo(_scratch, 0);
        for (int i = 0; i < count; i++)
        {
            Span<double> pivots = Equation(i);
            pivots[i] += Ridge * _sums[i * (count + 1) + i];
            for (int below = i + 1; below < count && pivots[i] > 0; below++)
            {
                Span<double> equation = Equation(below);
                double factor = pivots[below] / pivots[i];
                for (int j = below; j <= count; j++)
                    equation[j] -= factor * pivots[j];
            }
        }

        for (int i = count - 1; i >= 0; i--)
        {
            Span<double> equation = Equation(i);
            double rest = equation[count];
            for (int j = i + 1; j < count; j++)
                rest -= equation[j] * _weights[j];
            double weight = rest / equation[i];
            _weights[i] = equation[i] > 0 && double.IsFinite(weight) ? weight : 0;
        }
    }

    private Span<double> Equation(int term) => _scratch.AsSpan(term * (count + 1), count + 1);
}
