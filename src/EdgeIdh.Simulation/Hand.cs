namespace EdgeIdh.Simulation;

/// <summary>The finger's own tone, which warmth, alertness and cold move whatever the rest of the body does.</summary>
internal sealed class Hand(SessionPlan plan)
{
    private const double WandersOverS = 240;

    private readonly Nuisances _nuisances = plan.Nuisances;
    private readonly RandomDrift _wander = new(new SeededRandom(plan.Seed, RandomStream.Hand), WandersOverS);

    /// <summary>The PPG's pulse, as a share of what it would be without that tone.</summary>
    public double PulseShare { get; private set; } = 1;

    /// <summary>Takes a second's step, and adds the hand's part to the truth about the body.</summary>
    public Truth Step(in Truth body)
    {
        double coldShare = double.Lerp(1, _nuisances.ColdPulseShare, _nuisances.Cold.ShareAt(body.TimeS));
        PulseShare = coldShare * Math.Exp(_nuisances.PulseWanderShare * _wander.Step());

        // A tight finger smooths the pulse's late waves, and so does a ring that sits badly.
        double echoShare = Math.Sqrt(Math.Sqrt(PulseShare)) * (_nuisances.RingRefit?.ShapeAt(body.TimeS) ?? 1);
        return body with
        {
            FingerResistancePercent = body.FingerResistancePercent / (PulseShare * PulseShare),
            ReflectionPercent = body.ReflectionPercent * echoShare,
        };
    }
}
