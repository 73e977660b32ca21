using MathNet.Numerics.LinearAlgebra;

namespace EdgeIdh.Tests.Methods;

/// <summary>
/// The ring's constrained filter as its equations read, on dense matrices: the oracle for the one that runs.
/// The state is x = (z, α₁…α₄, σ₁…σ₄, γ₁…γ₄).
/// </summary>
internal sealed class DenseWaveFilter
{
    private const int N = 13;

    private static readonly MatrixBuilder<double> M = Matrix<double>.Build;
    private static readonly Vector<double> StartVariance = ByKind(0.02, 0.01, 0.03, 0.05).PointwisePower(2);
    private static readonly Vector<double> DriftPerBeat = ByKind(0.002, 0.001, 0.003, 0.005).PointwisePower(2);

    public DenseWaveFilter(double[] start)
    {
        X = Vector<double>.Build.DenseOfArray(start);
        for (int i = 0; i < 4; i++)
        {
            int next = (i + 1) % 4;
            C[i, 1 + i] = 1;
            (C[4 + i, 5 + i], D[4 + i]) = (1, 0.06);
            (C[8 + i, 5 + i], D[8 + i]) = (-1, -0.3);
            (C[12 + i, 9 + next], C[12 + i, 9 + i], C[12 + i, 5 + i], C[12 + i, 5 + next], D[12 + i]) = (1, -1, -2, -2, next == 0 ? -Math.Tau : 0);
        }
    }

    public Vector<double> X { get; private set; }

    public Matrix<double> P { get; private set; } = M.DenseOfDiagonalVector(StartVariance);

    /// <summary>With <see cref="D"/>, the constraints Cx ≥ d.</summary>
    public Matrix<double> C { get; } = M.Dense(16, N);

    public Vector<double> D { get; } = Vector<double>.Build.Dense(16);

    public int ConstrainedSteps { get; private set; }

    /// <summary>f(x): z moves by g(θ) − g(θ − h), and the parameters stay.</summary>
    public static Vector<double> Transition(Vector<double> x, double theta, double h)
    {
        Vector<double> next = x.Clone();
        for (int i = 0; i < 4; i++)
            next[0] += x[1 + i] * (Bell(Wrap(theta - x[9 + i]), x[5 + i]) - Bell(Wrap(theta - h - x[9 + i]), x[5 + i]));
        return next;
    }

    public static Matrix<double> Jacobian(Vector<double> x, double theta, double h)
    {
        Matrix<double> jacobian = M.DenseIdentity(N);
        for (int i = 0; i < 4; i++)
        {
            (double alpha, double sigma, double gamma) = (x[1 + i], x[5 + i], x[9 + i]);
            double a = Wrap(theta - gamma), b = Wrap(theta - h - gamma), e = Bell(a, sigma), f = Bell(b, sigma);
            jacobian[0, 1 + i] = e - f;
            jacobian[0, 5 + i] = alpha * (a * a * e - b * b * f) / Math.Pow(sigma, 3);
            jacobian[0, 9 + i] = alpha * (a * e - b * f) / Math.Pow(sigma, 2);
        }

        return jacobian;
    }

    public void Step(int sample, int beatSamples, double residual)
    {
        double h = Math.Tau / beatSamples;
        Matrix<double> a = Jacobian(X, sample * h, h);
        for (int i = 0; i < 4; i++)
        {
            double presence = X[1 + i] * X[1 + i] / (X[1 + i] * X[1 + i] + 0.01 * 0.01);
            a[0, 5 + i] *= presence;
            a[0, 9 + i] *= presence;
        }

        double Easing(int i) => i == 0 ? 1 : 1 - P[i, i] / StartVariance[i];
        Matrix<double> q = M.DenseDiagonal(N, N, i => Easing(i) * DriftPerBeat[i] / beatSamples);
        X = Transition(X, sample * h, h);
        P = a * P * a.Transpose() + q;

        Vector<double> p = P.Column(0);
        double s = P[0, 0] + 0.02 * 0.02 * beatSamples / 1000, innovation = residual - X[0];
        Vector<double> g = Walk(p / s, innovation);
        X += g * innovation;
        P -= p.OuterProduct(p) / s;
        P = (P + P.Transpose()) / 2;
    }

    private static double Wrap(double rad) => Math.IEEERemainder(rad, Math.Tau);

    private static double Bell(double distance, double sigma) => Math.Exp(-distance * distance / (2 * sigma * sigma));

    private static Vector<double> ByKind(double z, double alpha, double sigma, double gamma) =>
        Vector<double>.Build.Dense(N, i => i == 0 ? z : i < 5 ? alpha : i < 9 ? sigma : gamma);

    /// <summary>The gain that is really applied, once the step kν has been walked through the constraints.</summary>
    private Vector<double> Walk(Vector<double> k, double innovation)
    {
        Vector<double> g = Vector<double>.Build.Dense(N);
        List<int> held = [];
        while (true)
        {
            Vector<double> slack = (C * (X + g * innovation) - D).Map(value => value < 1e-12 ? 0 : value), rate = C * k * innovation;
            (int row, double t) = Enumerable.Range(0, 16).Except(held).Where(i => rate[i] < 0)
                .Select(i => (Row: i, T: slack[i] / -rate[i])).Append((Row: -1, T: 1)).MinBy(met => met.T);
            if (t >= 1)
            {
                ConstrainedSteps += Math.Min(1, held.Count);
                return g + k;
            }

            held.Add(row);
            g += t * k;
            k *= 1 - t;
            Matrix<double> n = M.DenseOfColumnVectors(held.Select(i => C.Row(i)));
            k -= P * n * (n.Transpose() * P * n).Solve(n.Transpose() * k);
        }
    }
}
