using MathNet.Numerics.LinearAlgebra;

namespace EdgeIdh.Research.Learning.Fitting;

/// <summary>
/// Logistic regression whose weights may not be negative, by projected Newton steps. Inputs that move together would
/// otherwise take opposite signs, and the reason given to a nurse would name a good sign as a bad one.
/// </summary>
internal static class Logistic
{
    private const int MostIterations = 100;

    /// <param name="rows">Each starts with a 1, whose weight is the intercept and is free.</param>
    /// <param name="ridge">The penalty on each other weight squared, halved.</param>
    public static double[] Fit(double[][] rows, bool[] labels, double ridge)
    {
        double[] weights = new double[rows[0].Length];
        double rate = labels.Average(label => label ? 1.0 : 0);
        weights[0] = Math.Log(rate / (1 - rate));
        double loss = Loss(rows, labels, weights, ridge);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (double[] gradient, double[,] hessian) = Derivatives(rows, labels, weights, ridge);

            // A weight at zero that the gradient pushes below it is held there.
            bool IsFree(int i) => i == 0 || weights[i] > 1e-9 || gradient[i] < 0;

            int[] free = [.. Enumerable.Range(0, weights.Length).Where(IsFree)];
            Vector<double> step = NewtonStep(gradient, hessian, free);

            double lossBefore = loss;
            for (double length = 1; length > 1e-8 && loss >= lossBefore; length /= 2)
            {
                double[] trial = Moved(weights, free, step, length);
                double trialLoss = Loss(rows, labels, trial, ridge);
                if (trialLoss < loss)
                {
                    weights = trial;
                    loss = trialLoss;
                }
            }

            if (lossBefore - loss <= 1e-10 * lossBefore)
                break;
        }

        return weights;
    }

    private static Vector<double> NewtonStep(double[] gradient, double[,] lowerHessian, int[] free)
    {
        double Curvature(int i, int j) => lowerHessian[Math.Max(free[i], free[j]), Math.Min(free[i], free[j])];

        Vector<double> downhill = Vector<double>.Build.Dense(free.Length, i => -gradient[free[i]]);
        return Matrix<double>.Build.Dense(free.Length, free.Length, Curvature).Solve(downhill);
    }

    private static double[] Moved(double[] weights, int[] free, Vector<double> step, double length)
    {
        double[] moved = new double[weights.Length];
        for (int i = 0; i < free.Length; i++)
        {
            double least = i == 0 ? double.MinValue : 0;
            moved[free[i]] = Math.Max(least, weights[free[i]] + length * step[i]);
        }

        return moved;
    }

    private static double LogOdds(double[] row, double[] weights)
    {
        double sum = 0;
        for (int i = 0; i < row.Length; i++)
            sum += row[i] * weights[i];
        return sum;
    }

    private static double Loss(double[][] rows, bool[] labels, double[] weights, double ridge)
    {
        double loss = ridge * weights.Skip(1).Sum(weight => weight * weight) / 2;
        for (int r = 0; r < rows.Length; r++)
        {
            double against = labels[r] ? -LogOdds(rows[r], weights) : LogOdds(rows[r], weights);
            loss += Math.Max(0, against) + Math.Log(1 + Math.Exp(-Math.Abs(against)));
        }

        return loss;
    }

    /// <summary>The loss's gradient, and the lower half of its Hessian.</summary>
    private static (double[] Gradient, double[,] Hessian) Derivatives(
        double[][] rows, bool[] labels, double[] weights, double ridge)
    {
        double[] gradient = [0, .. weights.Skip(1).Select(weight => ridge * weight)];
        double[,] hessian = new double[weights.Length, weights.Length];
        for (int r = 0; r < rows.Length; r++)
        {
            double[] row = rows[r];
            double chance = 1 / (1 + Math.Exp(-LogOdds(row, weights)));
            double miss = chance - (labels[r] ? 1 : 0);
            double spread = chance * (1 - chance);
            for (int i = 0; i < row.Length; i++)
            {
                gradient[i] += miss * row[i];
                for (int j = 0; j <= i; j++)
                    hessian[i, j] += spread * row[i] * row[j];
            }
        }

        for (int i = 0; i < weights.Length; i++)
            hessian[i, i] += i == 0 ? 1e-9 : ridge;
        return (gradient, hessian);
    }
}
