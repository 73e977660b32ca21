namespace EdgeIdh.Methods.Ring;

/// <summary>
/// A support vector machine over the four standardised ring features. A positive score means "at risk".
/// </summary>
/// <param name="Gamma">The RBF kernel's 1 / 2σ²; 0 for the linear kernel.</param>
/// <param name="Vectors">Each is its weight, then its standardised features.</param>
public sealed record RingClassifier(
    double C, double Gamma, double[] Means, double[] Deviations, double[][] Vectors, double Bias)
{
    public static double Kernel(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double gamma)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += gamma > 0 ? (a[i] - b[i]) * (a[i] - b[i]) : a[i] * b[i];
        return gamma > 0 ? Math.Exp(-gamma * sum) : sum;
    }

    public double Score(ReadOnlySpan<double> features)
    {
        Span<double> standard = stackalloc double[features.Length];
        for (int i = 0; i < standard.Length; i++)
            standard[i] = (features[i] - Means[i]) / Deviations[i];

        double score = Bias;
        foreach (double[] vector in Vectors)
            score += vector[0] * Kernel(vector.AsSpan(1), standard, Gamma);
        return score;
    }
}
