using MathNet.Numerics.LinearAlgebra;

namespace EdgeIdh.Race;

/// <summary>The ring filter as its equations read, on MathNet.Numerics, with every result written into a matrix that is kept.</summary>
internal sealed class MathNetFilter
{
    private const int N = 13, Rows = 16;

    private static readonly MatrixBuilder<double> M = Matrix<double>.Build;
    private static readonly VectorBuilder<double> V = Vector<double>.Build;
    private static readonly Vector<double> StartVariance = ByKind(0.02, 0.01, 0.03, 0.05), DriftPerBeat = ByKind(0.002, 0.001, 0.003, 0.005);

    private readonly Matrix<double> _p = M.DenseOfDiagonalVector(StartVariance);
    private readonly Matrix<double> _a = M.DenseIdentity(N);
    private readonly Matrix<double> _c = M.Dense(Rows, N);
    private readonly Matrix<double> _work = M.Dense(N, N);
    private readonly Vector<double> _d = V.Dense(Rows);
    private readonly Vector<double> _slack = V.Dense(Rows);
    private readonly Vector<double> _rate = V.Dense(Rows);
    private readonly Vector<double> _k = V.Dense(N);
    private readonly Vector<double> _column = V.Dense(N);
    private readonly Vector<double> _scaled = V.Dense(N);
    private readonly Vector<double>[] _rows, _pushes = [.. Enumerable.Range(0, Rows).Select(_ => V.Dense(N))];
    private readonly List<(int Row, double Length)> _held = [];

    public MathNetFilter(double[] start)
    {
        X = V.DenseOfArray(start);
        for (int i = 0, next = 1; i < 4; i++, next = (i + 1) % 4)
        {
            (_c[i, 1 + i], _c[4 + i, 5 + i], _d[4 + i], _c[8 + i, 5 + i], _d[8 + i]) = (1, 1, 0.06, -1, -0.3);
            (_c[12 + i, 9 + next], _c[12 + i, 9 + i], _c[12 + i, 5 + i], _c[12 + i, 5 + next], _d[12 + i]) = (1, -1, -2, -2, next == 0 ? -Math.Tau : 0);
        }

        _rows = [.. _c.EnumerateRows()];
    }

    public Vector<double> X { get; }

    public void RunBeat(double[] residual)
    {
        for (int j = 0; j < residual.Length; j++)
        {
            Predict(j, residual.Length);
            _p.Column(0, _column);
            double s = _p[0, 0] + 0.02 * 0.02 * residual.Length / 1000, innovation = residual[j] - X[0];
            _column.Divide(s, _k);
            Walk(innovation);

            _column.Divide(s, _k);
            _k.OuterProduct(_column, _work);
            _p.Subtract(_work, _p);
        }
    }

    private static Vector<double> ByKind(double z, double alpha, double sigma, double gamma)
    {
        double[] sds = [z, alpha, alpha, alpha, alpha, sigma, sigma, sigma, sigma, gamma, gamma, gamma, gamma];
        return V.DenseOfArray(sds).PointwisePower(2);
    }

    private static double Wrapped(double phase) => phase - Math.Tau * Math.Round(phase / Math.Tau);

    private void Predict(int sample, int samples)
    {
        double h = Math.Tau / samples;
        for (int i = 0; i < 4; i++)
        {
            double alpha = X[1 + i];
            double sigma = X[5 + i];
            double distance = sample * h - X[9 + i];
            double a = Wrapped(distance) / sigma;
            double b = Wrapped(distance - h) / sigma;
            double e = Math.Exp(-Math.Min(a * a, 100) / 2);
            double f = Math.Exp(-Math.Min(b * b, 100) / 2);
            double held = alpha * alpha * alpha / (alpha * alpha + 0.01 * 0.01);
            _a[0, 1 + i] = e - f;
            _a[0, 5 + i] = held * (a * a * e - b * b * f) / sigma;
            _a[0, 9 + i] = held * (a * e - b * f) / sigma;
            X[0] += alpha * (e - f);
        }

        _a.Multiply(_p, _work);
        _work.TransposeAndMultiply(_a, _p);
        for (int i = 0; i < N; i++)
            _p[i, i] += (i == 0 ? 1 : 1 - _p[i, i] / StartVariance[i]) * DriftPerBeat[i] / samples;
    }

    /// <summary>Moves the state as far as the constraints let it.</summary>
    private void Walk(double innovation)
    {
        _held.Clear();
        for (int met = 0; ;)
        {
            _c.Multiply(X, _slack);
            _c.Multiply(_k, _rate);
            (int row, double fraction) = (-1, 1);
            for (int i = 0; i < Rows; i++)
            {
                double slack = _slack[i] - _d[i] < 1e-12 ? 0 : _slack[i] - _d[i], rate = -_rate[i] * innovation;
                if ((met & (1 << i)) == 0 && slack < fraction * rate)
                    (row, fraction) = (i, slack / rate);
            }

            AddScaled(X, _k, fraction * innovation);
            if (row < 0)
                return;

            met |= 1 << row;
            _k.Multiply(1 - fraction, _k);
            Hold(row);
        }
    }

    private void Hold(int row)
    {
        Vector<double> push = _pushes[_held.Count];
        _p.Multiply(_rows[row], push);
        double freeLength = _rows[row] * push;
        for (int i = 0; i < 2 * _held.Count; i++)
            AddScaled(push, _pushes[i % _held.Count], -(_rows[_held[i % _held.Count].Row] * push) / _held[i % _held.Count].Length);
        if (_rows[row] * push is var length && length > 1e-12 * freeLength)
        {
            AddScaled(_k, push, -(_rows[row] * _k) / length);
            _held.Add((row, length));
        }
    }

    private void AddScaled(Vector<double> to, Vector<double> vector, double scale)
    {
        vector.Multiply(scale, _scaled);
        to.Add(_scaled, to);
    }
}
