namespace EdgeIdh.Research.Learning.Fitting;

/// <summary>
/// Trains a support vector machine by sequential minimal optimisation, choosing each pair by second-order gain
/// (Fan, Chen and Lin 2005). In terms of w = yα, each weight stays in a box, the weights sum to zero, and the slope of
/// the gain in w is y − Kw.
/// </summary>
internal sealed class Smo(double[][] kernel, int[] labels, double c)
{
    private const int MostSteps = 2_000_000;

    private readonly double[] _weights = new double[labels.Length];
    private readonly double[] _slopes = Array.ConvertAll(labels, label => (double)label);
    private readonly double[] _lowest = Array.ConvertAll(labels, label => Math.Min(0, label * c));
    private readonly double[] _highest = Array.ConvertAll(labels, label => Math.Max(0, label * c));
    private readonly double[] _diagonal = [.. kernel.Select((row, i) => row[i])];

    /// <param name="kernel">The kernel between every two instances.</param>
    /// <param name="labels">+1 or −1.</param>
    /// <returns>Each instance's weight, its label included, and the bias.</returns>
    public static (double[] Weights, double Bias) Train(
        double[][] kernel, int[] labels, double c, double tolerance = 1e-3)
    {
        var solver = new Smo(kernel, labels, c);
        Pair pair = default;
        for (int step = 0; step < MostSteps; step++)
        {
            pair = solver.ChoosePair();
            if (pair.SteepestUp - pair.SteepestDown < tolerance)
                break;
            solver.Move(pair);
        }

        return (solver._weights, solver.Bias(pair));
    }

    private Pair ChoosePair()
    {
        int up = 0;
        double steepestUp = double.NegativeInfinity;
        for (int i = 0; i < _weights.Length; i++)
        {
            if (_slopes[i] > steepestUp && _weights[i] < _highest[i])
            {
                up = i;
                steepestUp = _slopes[i];
            }
        }

        int down = -1;
        double steepestDown = double.PositiveInfinity;
        double bestGain = 0;
        double distance = 0;
        double[] upRow = kernel[up];
        for (int i = 0; i < _weights.Length; i++)
        {
            if (_weights[i] <= _lowest[i])
                continue;

            if (_slopes[i] < steepestDown)
                steepestDown = _slopes[i];
            double gap = steepestUp - _slopes[i];
            double curvature = _diagonal[up] + _diagonal[i] - 2 * upRow[i] + 1e-12;
            if (gap > 0 && gap * gap > bestGain * curvature)
            {
                down = i;
                bestGain = gap * gap / curvature;
                distance = gap / curvature;
            }
        }

        return new Pair(up, down, distance, steepestUp, steepestDown);
    }

    private void Move(Pair pair)
    {
        double roomUp = _highest[pair.Up] - _weights[pair.Up];
        double roomDown = _weights[pair.Down] - _lowest[pair.Down];
        double distance = Math.Min(pair.Distance, Math.Min(roomUp, roomDown));

        // A weight that reaches its bound is set to it exactly, or rounding would leave it free.
        _weights[pair.Up] = distance == roomUp ? _highest[pair.Up] : _weights[pair.Up] + distance;
        _weights[pair.Down] = distance == roomDown ? _lowest[pair.Down] : _weights[pair.Down] - distance;

        double[] upRow = kernel[pair.Up];
        double[] downRow = kernel[pair.Down];
        for (int i = 0; i < _slopes.Length; i++)
            _slopes[i] -= distance * (upRow[i] - downRow[i]);
    }

    /// <summary>Every free instance lies on the margin, where the slope is the bias.</summary>
    private double Bias(Pair last) => _slopes
        .Where((_, i) => _weights[i] > _lowest[i] && _weights[i] < _highest[i])
        .DefaultIfEmpty((last.SteepestUp + last.SteepestDown) / 2)
        .Average();

    /// <summary>The weight to raise, the weight to lower, and how far is best if no bound is in the way.</summary>
    private readonly record struct Pair(int Up, int Down, double Distance, double SteepestUp, double SteepestDown);
}
