using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The constrained extended Kalman filter of Ansari 2017, which fits four Gaussians to a beat's residual one sample at
/// a time. The states are the signal z and the twelve parameters. The Jacobian is the identity but for z's row, so the
/// covariance is kept in three parts and the prediction is one matrix-vector product.
/// </summary>
/// <remarks>
/// Nothing in it switches, and a faded wave is held in place, so an error of rounding dies away and does not grow.
/// </remarks>
internal sealed class WaveFilter(RingSettings settings)
{
    // The paper gives no noises; these are ours. z drifts little, or it would follow the signal and the waves would not.
    private const double StartSdZ = 0.02;
    private const double DriftPerBeatZ = 0.002;
    private const double NoiseSdAt1000Samples = 0.02;

    // A wave of this height has its width and centre fitted with half the usual weight.
    private const double FadedHeight = 0.01;

    private readonly ConstraintWalk _walk = new(settings);
    private Waves _waves;
    private Waves _crossCovariance;
    private Waves _driftVariance;
    private Waves _driftEasing;
    private Covariance _covariance;

    // The covariance's diagonal once more, side by side, so that it can be read all at once.
    private Waves _variances;

    // The last update's u, which the covariance takes up while the next step waits for its exponentials.
    private Waves _owedU;

    private double _z;
    private double _varianceZ;
    private double _driftVarianceZ;
    private double _noiseVariance;
    private double _stepRad;

    public Waves Waves => _waves;

    public double Z => _z;

    /// <summary>All that it carries from one beat to the next.</summary>
    public WaveState State
    {
        get => new(_waves, _z, _varianceZ, _crossCovariance, _covariance, _variances, _owedU);
        set => (_waves, _z, _varianceZ, _crossCovariance, _covariance, _variances, _owedU) = value;
    }

    private static Waves StartVariance => Waves.Each(0.01 * 0.01, 0.03 * 0.03, 0.05 * 0.05);

    private static Waves DriftVariancePerBeat => Waves.Each(0.001 * 0.001, 0.003 * 0.003, 0.005 * 0.005);

    /// <summary>An entry of the full 13 × 13 covariance, with z first.</summary>
    public double CovarianceAt(int row, int column) => (row, column) switch
    {
        (0, 0) => _varianceZ,
        (0, _) or (_, 0) => Waves.At(ref _crossCovariance, row + column - 1),
        _ => Waves.At(ref _covariance[row - 1], column - 1)
            - Waves.At(ref _owedU, row - 1) * Waves.At(ref _owedU, column - 1),
    };

    public void Start(Waves waves, double z)
    {
        _waves = waves;
        _z = z;
        _varianceZ = StartSdZ * StartSdZ;
        _crossCovariance = default;
        _covariance = default;
        _variances = StartVariance;
        _owedU = default;
        _covariance.AddToDiagonal(_variances);
    }

    public void RunBeat(ReadOnlySpan<double> residual)
    {
        BeginBeat(residual.Length);
        for (int j = 0; j < residual.Length; j++)
            Step(j, residual[j]);
    }

    /// <summary>
    /// Scales the noises by the beat's length, so that the filter answers in as many beats at any heart rate.
    /// </summary>
    public void BeginBeat(int samples)
    {
        _stepRad = Math.Tau / samples;
        _driftVariance = DriftVariancePerBeat * (1.0 / samples);
        _driftEasing = new Waves(
            -_driftVariance.Alpha / StartVariance.Alpha,
            -_driftVariance.Sigma / StartVariance.Sigma,
            -_driftVariance.Gamma / StartVariance.Gamma);
        _driftVarianceZ = DriftPerBeatZ * DriftPerBeatZ / samples;
        _noiseVariance = NoiseSdAt1000Samples * NoiseSdAt1000Samples * samples / 1000;
    }

    public void Step(int sample, double residual)
    {
        Predict(sample * _stepRad);
        Update(residual);
    }

    /// <summary>
    /// z ← z + g(θ) − g(θ − h): the exact difference, since the paper's Euler step loses narrow waves.
    /// </summary>
    [SkipLocalsInit]
    private void Predict(double phaseRad)
    {
        Vector256<double> perSigma = Vector256<double>.One / _waves.Sigma;

        // How far this sample and the last are from each centre, in widths.
        Vector256<double> a = Waves.Wrap(Vector256.Create(phaseRad) - _waves.Gamma) * perSigma;
        Vector256<double> b = Waves.Wrap(Vector256.Create(phaseRad - _stepRad) - _waves.Gamma) * perSigma;
        Vector256<double> now = Waves.Gaussian(a);
        Vector256<double> before = Waves.Gaussian(b);

        // Misfit would throw a Gaussian with no wave about, so its width and centre leave the fit as the wave fades.
        Vector256<double> squared = _waves.Alpha * _waves.Alpha;
        Vector256<double> presence = squared / (squared + Vector256.Create(FadedHeight * FadedHeight));
        Vector256<double> steepness = presence * _waves.Alpha * perSigma;
        Vector256<double> slopeA = steepness * a;
        Vector256<double> slopeB = steepness * b;
        var jacobian = new Waves(now - before, slopeA * a * now - slopeB * b * before, slopeA * now - slopeB * before);
        _z += Vector256.Sum(_waves.Alpha * jacobian.Alpha);

        _covariance.SubtractSquare(_owedU);
        Waves crossCovariance = _crossCovariance + _covariance.Times(jacobian);
        _varianceZ += _driftVarianceZ + Waves.Dot(jacobian, _crossCovariance + crossCovariance);
        _crossCovariance = crossCovariance;

        // A faded wave's variances would grow without end, so the drift eases off as they near their starting values.
        Waves drift = _driftVariance.PlusProducts(_driftEasing, _variances);
        _variances += drift;
        _covariance.AddToDiagonal(drift);
    }

    /// <summary>
    /// The constraints turn the step, but the covariance takes the free gain K: P − S KKᵀ. With the gain that they let
    /// through, it would jump whenever a constraint was met or left.
    /// </summary>
    [SkipLocalsInit]
    private void Update(double residual)
    {
        double s = _varianceZ + _noiseVariance;
        double scale = (residual - _z) / s;
        double perRootS = Math.Sqrt(s) * (1 / s);

        // The walk turns S K into the gain that is let through.
        // Leaving the division for last lets the processor do the two side by side.
        var taken = new StateVector(_varianceZ, _crossCovariance);
        _walk.Limit(_waves, _covariance, _crossCovariance, scale, ref taken);
        _z += taken.Z * scale;
        _waves = _waves.Plus(taken.Waves, scale);

        // P ← P − uuᵀ.
        double uZ = _varianceZ * perRootS;
        Waves u = _crossCovariance * perRootS;
        Waves minusU = u * -1;
        _varianceZ -= uZ * uZ;
        _crossCovariance = _crossCovariance.Plus(minusU, uZ);
        _variances = _variances.PlusProducts(minusU, u);
        _owedU = u;
    }
}

internal readonly record struct WaveState(
    Waves Waves, double Z, double VarianceZ, Waves CrossCovariance, Covariance Covariance, Waves Variances, Waves OwedU);

/// <summary>A direction in all thirteen states.</summary>
internal struct StateVector(double z, Waves waves)
{
    public double Z = z;
    public Waves Waves = waves;
}
