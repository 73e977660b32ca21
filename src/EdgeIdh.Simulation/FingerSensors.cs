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
    private Memory _past = new() { Open = 1, LevelV = PpgLevelV };

    public FingerSensors(SessionPlan plan, int rateHz)
    {
        _plan = plan;
        _rateHz = rateHz;
        var random = new SeededRandom(plan.Seed, RandomStream.Sensors);
        _ringVPerMmHg = random.Between(0.006, 0.014);
        _ppgVPerMmHg = random.Between(0.0004, 0.0009);
        _ringGain = new RandomDrift(random, 3600);
        _ppgLevel = new RandomDrift(random, 120);
        _past.RingAmplifier = Biquad.LowPass(rateHz, AmplifierLowPassHz);
        _past.PpgAmplifier = Biquad.LowPass(rateHz, AmplifierLowPassHz);
        _past.PpgAmplifier.Settle(PpgLevelV);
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
        double levelStepV = (lightV + 0.02 * _ppgLevel.Step() - _past.LevelV) / _rateHz;
        double breathMmHg = BreathMmHg(now.TimeS);
        double breathStepMmHg = (BreathMmHg(now.TimeS + 1) - breathMmHg) / _rateHz;

        // A local, since the compiler would store each field at every sample.
        Memory past = _past;
        for (int i = 0; i < fingerMmHg.Length; i++)
        {
            past.Open = double.ClampNative(past.Open + closing, 0, 1);
            breathMmHg += breathStepMmHg;
            past.LevelV += levelStepV;
            double pressureMmHg = past.Open * fingerMmHg[i] + breathMmHg;
            past.ChargeLostMmHg += leak * (pressureMmHg - past.ChargeLostMmHg);
            past.VolumeMmHg += follow * (pressureMmHg - past.VolumeMmHg);
            double feltMmHg = pressureMmHg - past.ChargeLostMmHg + 120 * movement.Ring[i];
            double seenV = past.LevelV + ppgGain * past.VolumeMmHg + _ppgVPerMmHg * 80 * movement.Ppg[i];
            ringV[i] = past.RingAmplifier.Step(ringGain * feltMmHg);
            ppgV[i] = past.PpgAmplifier.Step(seenV);
        }

        _past = past;
    }

    private double BreathMmHg(double timeS) => 3 * Math.Sin(Math.Tau * _plan.Patient.BreathHz * timeS);

    /// <summary>What one sample leaves to the next.</summary>
    private struct Memory
    {
        public Biquad RingAmplifier;
        public Biquad PpgAmplifier;

        /// <summary>The share of the pulse that gets past the cuff.</summary>
        public double Open;
        public double ChargeLostMmHg;
        public double VolumeMmHg;
        public double LevelV;
    }
}
