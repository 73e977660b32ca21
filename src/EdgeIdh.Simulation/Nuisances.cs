namespace EdgeIdh.Simulation;

/// <summary>A finger sensor is handled, perhaps taken off, and then sits differently.</summary>
/// <param name="OffS">How long it is off the finger; 0 if it is only pushed along.</param>
/// <param name="Gain">Its pulse afterwards, as a share of what it was.</param>
/// <param name="Shape">The same for the ring's echoes, or for the probe's light level.</param>
internal sealed record Refit(double AtS, double OffS, double Gain, double Shape)
{
    private const double HandledS = 3;

    public bool IsHandledAt(double timeS) => timeS >= AtS - HandledS && timeS < AtS + OffS + HandledS;

    public double GainAt(double timeS)
    {
        if (timeS < AtS)
            return 1;

        return timeS < AtS + OffS ? 0 : Gain;
    }

    public double ShapeAt(double timeS) => timeS < AtS ? 1 : Shape;
}

/// <summary>
/// What disturbs the sensors today and says nothing of the pressure. A <c>random</c> session draws each by its chance,
/// and a named one has only its own. The sizes are assumed: docs/simulator.md lists them.
/// </summary>
internal sealed class Nuisances
{
    private readonly SeededRandom _random;
    private readonly Scenario _scenario;
    private readonly double _durationS;

    public Nuisances(Scenario scenario, double durationS, long seed)
    {
        _random = new SeededRandom(seed, RandomStream.Nuisances);
        _scenario = scenario;
        _durationS = durationS;
        PulseWanderShare = Comes(Scenario.WanderingTone, chance: 1) ? 0.25 : 0;

        if (Comes(Scenario.ColdHand, chance: 0.25))
        {
            Cold = new Spell(DrawStartS(), DrawLengthS(3, 10), DrawLengthS(20, 60));
            ColdPulseShare = _random.Between(0.3, 0.6);
        }

        if (Comes(Scenario.Refit, chance: 0.25))
            RingRefit = DrawRefit();
        if (Comes(Scenario.Refit, chance: 0.25))
            ProbeRefit = DrawRefit();

        if (Comes(Scenario.LineDrift, chance: 0.3))
        {
            LineDrift = new Spell(DrawStartS(), DrawLengthS(30, 90), double.PositiveInfinity);
            ArterialDriftMmHg = DrawEitherWay(10, 30);
            VenousDriftMmHg = DrawEitherWay(10, 30);
        }

        if (Comes(Scenario.EctopicBeats, chance: 0.25))
        {
            // No ectopic beat follows another, so a chance of 1 is bigeminy.
            bool isBigeminy = _random.Chance(0.2);
            Ectopy = new Spell(
                FromS: DrawStartS(),
                SetsInS: DrawLengthS(0.5, 2),
                HoldsS: isBigeminy ? DrawLengthS(2, 10) : DrawLengthS(10, 40));
            EctopicChance = isBigeminy ? 1 : _random.Between(0.1, 0.3);
        }
    }

    /// <summary>The deviation that the finger's own tone gives the PPG's pulse, as a share of it.</summary>
    public double PulseWanderShare { get; }

    public Spell Cold { get; }

    /// <summary>What is left of the PPG's pulse when the hand is coldest.</summary>
    public double ColdPulseShare { get; } = 1;

    public Refit? RingRefit { get; }

    public Refit? ProbeRefit { get; }

    /// <summary>A needle creeps or a clot grows, and the line pressures move with no change in the patient's.</summary>
    public Spell LineDrift { get; }

    public double ArterialDriftMmHg { get; }

    public double VenousDriftMmHg { get; }

    public Spell Ectopy { get; }

    /// <summary>The chance that a beat is ectopic, at the height of that spell.</summary>
    public double EctopicChance { get; }

    public bool IsHandledAt(double timeS) =>
        RingRefit?.IsHandledAt(timeS) == true || ProbeRefit?.IsHandledAt(timeS) == true;

    private bool Comes(Scenario named, double chance) =>
        _scenario == named || (_scenario == Scenario.Random && _random.Chance(chance));

    private double DrawStartS()
    {
        double share = _scenario == Scenario.Random ? _random.Between(0.02, 0.9) : _random.Between(0.3, 0.5);
        return Math.Round(share * _durationS);
    }

    /// <summary>The minutes are those of a four-hour session.</summary>
    private double DrawLengthS(double leastMin, double mostMin) =>
        _random.Between(leastMin, mostMin) * _durationS / 240;

    private double DrawEitherWay(double least, double most) =>
        _random.Between(least, most) * (_random.Chance(0.5) ? 1 : -1);

    private Refit DrawRefit()
    {
        double offS = _random.Chance(1 / 3.0) ? 0 : Math.Round(_random.Between(5, 30));
        double gain = Math.Exp(DrawEitherWay(0.2, 0.7));
        return new Refit(DrawStartS(), offS, gain, Shape: Math.Exp(_random.Between(-0.2, 0.2)));
    }
}
