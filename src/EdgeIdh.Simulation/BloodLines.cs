namespace EdgeIdh.Simulation;

/// <summary>The pressures before and after a two-roller blood pump.</summary>
internal sealed class BloodLines
{
    private const double TurnMl = 10;
    private const double UsualFlowMlMin = 300;
    private const double SettlesS = 1.5;
    private const int TurnSteps = 2048;

    private readonly Patient _patient;
    private readonly Nuisances _nuisances;
    private readonly int _rateHz;
    private readonly RandomDrift _arterialDrift;
    private readonly RandomDrift _venousDrift;
    private readonly double[] _arterialRipple;
    private readonly double[] _venousRipple;
    private readonly double _needleDropMmHg;
    private readonly double _returnRiseMmHg;
    private double _turn;
    private double _arterialMmHg = double.NaN;
    private double _venousMmHg;
    private double _pumping = 1;

    public BloodLines(SessionPlan plan, int rateHz)
    {
        _patient = plan.Patient;
        _nuisances = plan.Nuisances;
        _rateHz = rateHz;
        var random = new SeededRandom(plan.Seed, RandomStream.Lines);
        _needleDropMmHg = random.Between(170, 230);
        _returnRiseMmHg = random.Between(100, 150);
        _arterialRipple = Ripple(random, random.Between(10, 18));
        _venousRipple = Ripple(random, random.Between(6, 12));
        _arterialDrift = new RandomDrift(random, 7200);
        _venousDrift = new RandomDrift(random, 3600);
    }

    public void Step(in Truth now, ReadOnlySpan<double> fingerMmHg, Span<double> arterialMmHg, Span<double> venousMmHg)
    {
        // The needle's drop grows with the flow squared, and as the blood thickens. The needle's lie drifts too.
        double flow = now.FlowMlMin / UsualFlowMlMin;
        double drag = flow * flow * (1 + 0.25 * (1 - now.BloodVolumePercent / 100));
        double accessMmHg = 35 + _patient.LineCoupling * (now.SystolicMmHg - _patient.SystolicMmHg);
        double arterial = accessMmHg - _needleDropMmHg * drag + 3.5 * _arterialDrift.Step();
        double venous = 0.5 * accessMmHg + _returnRiseMmHg * drag + 3 * _venousDrift.Step();
        double drifted = _nuisances.LineDrift.ShareAt(now.TimeS);
        arterial += drifted * _nuisances.ArterialDriftMmHg;
        venous += drifted * _nuisances.VenousDriftMmHg;
        if (double.IsNaN(_arterialMmHg))
        {
            _arterialMmHg = arterial;
            _venousMmHg = venous;
        }

        double follow = 1 / (SettlesS * _rateHz);
        double turnStep = now.FlowMlMin / 60 / TurnMl / _rateHz * TurnSteps;
        double running = flow > 0 ? 1 : 1e-9;

        // Locals, since the compiler would store each field at every sample.
        double turn = _turn;
        double pumping = _pumping;
        double arterialMean = _arterialMmHg;
        double venousMean = _venousMmHg;
        for (int i = 0; i < fingerMmHg.Length; i++)
        {
            turn += turnStep;
            pumping += follow * (running - pumping);
            arterialMean += follow * (arterial - arterialMean);
            venousMean += follow * (venous - venousMean);
            int step = double.ConvertToIntegerNative<int>(turn) & (TurnSteps - 1);
            arterialMmHg[i] = arterialMean + pumping * _arterialRipple[step] + 0.015 * fingerMmHg[i];
            venousMmHg[i] = venousMean + pumping * _venousRipple[step] + 0.008 * fingerMmHg[i];
        }

        // The pump turns a whole second's worth, also in a second that has no samples.
        _turn = (_turn + turnStep * _rateHz) % TurnSteps;
        _pumping = pumping;
        _arterialMmHg = arterialMean;
        _venousMmHg = venousMean;
    }

    /// <summary>The pressure through one turn of the pump.</summary>
    private static double[] Ripple(SeededRandom random, double sizeMmHg)
    {
        (int PerTurn, double Size)[] tones =
        [
            (1, random.Between(0.02, 0.12)), // The rollers are not quite equal.
            (2, 1), // The two rollers' pulses.
            (3, 0.05),
            (4, random.Between(0.3, 1.3)), // The first overtone may be the taller.
            (6, random.Between(0.1, 0.4)),
        ];
        double[] turn = new double[TurnSteps];
        foreach ((int perTurn, double size) in tones)
        {
            double phaseRad = random.Between(0, Math.Tau);
            for (int i = 0; i < TurnSteps; i++)
                turn[i] += sizeMmHg * size * Math.Sin(Math.Tau * perTurn * i / TurnSteps + phaseRad);
        }

        return turn;
    }
}
