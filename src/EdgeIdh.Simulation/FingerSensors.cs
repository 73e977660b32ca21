using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Simulation;

/// <summary>The ring, which feels the finger's pressure, and the PPG, which sees its volume.</summary>
internal sealed class FingerSensors
{
    private const double RingHighPassHz = 0.16;
    private const double AmplifierLowPassHz = 10;
    private const double PpgLevelV = 2;
    private const double CuffClosesS = 1;

    private readonly SessionPlan _plan;
    private readonly int _rateHz;
    private readonly RandomDrift _ringGain;
    private readonly RandomDrift _ppgLevel;
    private readonly double _ringVPerMmHg;
    private readonly double _ppgVPerMmHg;
    private Biquad _ringAmplifier;
    private Biquad _ppgAmplifier;
    private double _open = 1;
    private double _chargeLostMmHg;
    private double _volumeMmHg;
    private double _levelV = PpgLevelV;

    public FingerSensors(SessionPlan plan, int rateHz)
    {
        _plan = plan;
        _rateHz = rateHz;
        var random = new SeededRandom(plan.Seed, RandomStream.Sensors);
        _ringVPerMmHg = random.Between(0.006, 0.014);
        _ppgVPerMmHg = random.Between(0.0004, 0.0009);
        _ringGain = new RandomDrift(random, 3600);
        _ppgLevel = new RandomDrift(random, 120);
        _ringAmplifier = Biquad.LowPass(rateHz, AmplifierLowPassHz);
        _ppgAmplifier = Biquad.LowPass(rateHz, AmplifierLowPassHz);
        _ppgAmplifier.Settle(PpgLevelV);
    }

    /// <param name="ownPulseShare">What the finger's own tone leaves of the PPG's pulse.</param>
    public void Step(
        in Truth now,
        double ownPulseShare,
        bool cuffInflated,
        ReadOnlySpan<double> fingerMmHg,
        Movement movement,
        Span<double> ringV,
        Span<double> ppgV)
    {
        Refit? ringRefit = _plan.Nuisances.RingRefit;
        Refit? probeRefit = _plan.Nuisances.ProbeRefit;

        // The ring feels the artery through the skin, so the finger's own tone moves it half as much as the PPG.
        double ringFit = _plan.IsRingOff(now.TimeS) ? 0 : ringRefit?.GainAt(now.TimeS) ?? 1;
        double ringGain = ringFit * _ringVPerMmHg * Math.Exp(0.03 * _ringGain.Step()) * Math.Sqrt(ownPulseShare);

        // Resistance goes as the radius to the -4, and the volume that a pulse adds as the radius squared.
        double probeFit = probeRefit?.GainAt(now.TimeS) ?? 1;
        double ppgGain = probeFit * _ppgVPerMmHg / Math.Sqrt(now.FingerResistancePercent / 100);
        double lightV = PpgLevelV * (probeRefit?.ShapeAt(now.TimeS) ?? 1);
        double leak = 1 - Math.Exp(-Math.Tau * RingHighPassHz / _rateHz);
        double follow = 1 - Math.Exp(-1 / (_plan.Patient.TissueLagS * _rateHz));
        double closing = (cuffInflated ? -1 : 1) / (CuffClosesS * _rateHz);
        double levelStepV = (lightV + 0.02 * _ppgLevel.Step() - _levelV) / _rateHz;
        double breathMmHg = BreathMmHg(now.TimeS);
        double breathStepMmHg = (BreathMmHg(now.TimeS + 1) - breathMmHg) / _rateHz;
        for (int i = 0; i < fingerMmHg.Length; i++)
        {
            _open = Math.Clamp(_open + closing, 0, 1);
            breathMmHg += breathStepMmHg;
            _levelV += levelStepV;
            double pressureMmHg = _open * fingerMmHg[i] + breathMmHg;
            _chargeLostMmHg += leak * (pressureMmHg - _chargeLostMmHg);
            _volumeMmHg += follow * (pressureMmHg - _volumeMmHg);
            ringV[i] = _ringAmplifier.Step(ringGain * (pressureMmHg - _chargeLostMmHg + 120 * movement.Ring[i]));
            ppgV[i] = _ppgAmplifier.Step(_levelV + ppgGain * _volumeMmHg + _ppgVPerMmHg * 80 * movement.Ppg[i]);
        }
    }

    private double BreathMmHg(double timeS) => 3 * Math.Sin(Math.Tau * _plan.Patient.BreathHz * timeS);
}
