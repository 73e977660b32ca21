namespace EdgeIdh.Methods.Feedback;

/// <summary>A small covariance, with the three things that a Kalman filter does to one. All work in place.</summary>
internal sealed class SymmetricMatrix(int size)
{
    private readonly double[] _entries = new double[size * size];
    private readonly double[] _product = new double[size * size];

    public double this[int row, int column] => _entries[row * size + column];

    public Span<double> Row(int row) => _entries.AsSpan(row * size, size);

    public void AddSquaresToDiagonal(ReadOnlySpan<double> deviations)
    {
        for (int i = 0; i < size; i++)
            Row(i)[i] += deviations[i] * deviations[i];
    }

    /// <summary>P ← P + scale × vvᵀ. A short v is taken to go on with zeros.</summary>
    public void AddOuterProduct(ReadOnlySpan<double> v, double scale)
    {
        for (int i = 0; i < v.Length; i++)
        {
            Span<double> row = Row(i)[..v.Length];
            for (int j = 0; j < v.Length; j++)
                row[j] += v[i] * v[j] * scale;
        }
    }

    /// <summary>P ← F P Fᵀ, which is F (F P)ᵀ.</summary>
    public void Transform(double[,] f)
    {
        MultiplyBy(f);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                _entries[i * size + j] = _product[j * size + i];
        }

        // Only rounding parts the result from its transpose, and their mean keeps that from building up.
        MultiplyBy(f);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                _entries[i * size + j] = (_product[i * size + j] + _product[j * size + i]) / 2;
        }
    }

    /// <summary>It passes over the zeros of F, which are most of it.</summary>
    private void MultiplyBy(double[,] f)
    {
        Array.Clear(_product);
        for (int i = 0; i < size; i++)
        {
            Span<double> sums = _product.AsSpan(i * size, size);
            for (int k = 0; k < size; k++)
            {
                double weight = f[i, k];
                if (weight == 0)
                    continue;

                ReadOnlySpan<double> row = Row(k);
                for (int j = 0; j < sums.Length; j++)
                    sums[j] += weight * row[j];
            }
        }
    }
}
