using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EdgeIdh.Signals;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// Twelve numbers, one for each parameter of the four Gaussians g(θ) = Σ αᵢ exp(−wrap(θ − γᵢ)² / 2σᵢ²): the parameters
/// themselves, a step in them, or a row of their covariance. A vector's lanes are the four waves.
/// </summary>
/// <remarks>
/// These are fields, and not properties, because the compiler inlines only so many calls into one method.
/// </remarks>
internal struct Waves(Vector256<double> alpha, Vector256<double> sigma, Vector256<double> gamma)
{
    public const int Count = 4;
    public const int Parameters = 12;

    /// <summary>Heights.</summary>
    public Vector256<double> Alpha = alpha;

    /// <summary>Widths, rad.</summary>
    public Vector256<double> Sigma = sigma;

    /// <summary>Centres, rad: rising real numbers that are never wrapped one by one.</summary>
    public Vector256<double> Gamma = gamma;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Waves Each(double alpha, double sigma, double gamma) =>
        new(Vector256.Create(alpha), Vector256.Create(sigma), Vector256.Create(gamma));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Waves operator +(in Waves a, in Waves b) =>
        new(a.Alpha + b.Alpha, a.Sigma + b.Sigma, a.Gamma + b.Gamma);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Waves operator -(in Waves a, in Waves b) =>
        new(a.Alpha - b.Alpha, a.Sigma - b.Sigma, a.Gamma - b.Gamma);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Waves operator *(in Waves a, double scale) => a * Vector256.Create(scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Waves operator *(in Waves a, Vector256<double> scale) =>
        new(a.Alpha * scale, a.Sigma * scale, a.Gamma * scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(in Waves a, in Waves b) =>
        Vector256.Sum(MulAdd(a.Gamma, b.Gamma, MulAdd(a.Sigma, b.Sigma, a.Alpha * b.Alpha)));

    /// <summary>a × b + c, in one instruction where there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> MulAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);

    /// <summary>These numbers plus a multiple of others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Waves Plus(in Waves other, double times) => Plus(other, Vector256.Create(times));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Waves Plus(in Waves other, Vector256<double> times) =>
        new(MulAdd(other.Alpha, times, Alpha), MulAdd(other.Sigma, times, Sigma), MulAdd(other.Gamma, times, Gamma));

    /// <summary>These numbers plus the products of two others, one by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Waves PlusProducts(in Waves a, in Waves b) =>
        new(MulAdd(a.Alpha, b.Alpha, Alpha), MulAdd(a.Sigma, b.Sigma, Sigma), MulAdd(a.Gamma, b.Gamma, Gamma));

    /// <summary>The twelve numbers in the order α₁…α₄, σ₁…σ₄, γ₁…γ₄.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(ref Waves waves, int index) =>
        ref Unsafe.Add(ref Unsafe.As<Waves, double>(ref waves), index);

    /// <summary>Angles brought within half a turn of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Wrap(Vector256<double> rad) =>
        MulAdd(Vector256.Round(rad * (1 / Math.Tau)), Vector256.Create(-Math.Tau), rad);

    /// <summary>exp(−x²/2), for x in widths from the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Gaussian(Vector256<double> x)
    {
        // The floor, 1e-22, is nothing beside a wave and keeps every later product clear of slow subnormal numbers.
        Vector256<double> square = Vector256.MinNative(x * x, Vector256.Create(100.0));

        // It is 2ⁿ 2ᶠ with |f| ≤ ½. Adding 1.5 × 2⁵² rounds n into the low bits, ready for the exponent field.
        const double Rounder = 6755399441055744.0;
        const double Log2PerSquare = -0.5 * 1.4426950408889634;
        Vector256<double> shifted = Line(Rounder, Log2PerSquare, square);
        Vector256<double> f = MulAdd(square, Vector256.Create(Log2PerSquare), Vector256.Create(Rounder) - shifted);
        Vector256<double> f2 = f * f;
        Vector256<double> f4 = f2 * f2;

        // Taylor's series to f¹¹ (error under 1e-14), in pairs so that the terms overlap in the pipeline.
        const double C1 = 0.6931471805599453;
        const double C2 = C1 * C1 / 2;
        const double C3 = C2 * C1 / 3;
        const double C4 = C3 * C1 / 4;
        const double C5 = C4 * C1 / 5;
        const double C6 = C5 * C1 / 6;
        const double C7 = C6 * C1 / 7;
        const double C8 = C7 * C1 / 8;
        const double C9 = C8 * C1 / 9;
        const double C10 = C9 * C1 / 10;
        const double C11 = C10 * C1 / 11;
        Vector256<double> low = MulAdd(f2, Line(C2, C3, f), Line(1, C1, f));
        Vector256<double> middle = MulAdd(f2, Line(C6, C7, f), Line(C4, C5, f));
        Vector256<double> high = MulAdd(f2, Line(C10, C11, f), Line(C8, C9, f));
        Vector256<double> series = MulAdd(f4 * f4, high, MulAdd(f4, middle, low));
        return (series.AsInt64() + (shifted.AsInt64() << 52)).AsDouble();
    }

    /// <summary>g(θ).</summary>
    public readonly double ValueAt(double phaseRad) =>
        Vector256.Sum(Alpha * Gaussian(Wrap(Vector256.Create(phaseRad) - Gamma) / Sigma));

    /// <summary>1 − var(r − g) / var(r), over one beat's residual r.</summary>
    public readonly double ExplainedShare(ReadOnlySpan<double> residual)
    {
        Span<double> error = stackalloc double[residual.Length];
        Vector256<double> perSigma = Vector256<double>.One / Sigma;
        double stepRad = Math.Tau / residual.Length;
        for (int j = 0; j < error.Length; j++)
        {
            Vector256<double> widths = Wrap(Vector256.Create(j * stepRad) - Gamma) * perSigma;
            error[j] = residual[j] - Vector256.Sum(Alpha * Gaussian(widths));
        }

        return 1 - Statistics.Variance(error) / Statistics.Variance(residual);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Line(double intercept, double slope, Vector256<double> x) =>
        MulAdd(x, Vector256.Create(slope), Vector256.Create(intercept));
}
