using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>
/// A patient on dialysis as their machine shows them: fluid, blood volume and its own cuff, with no waveform.
/// </summary>
public sealed class SimulatedTreatment
{
    private readonly SessionPlan _plan;
    private readonly Circulation _circulation;
    private readonly SimulatedCuff _cuff;

    public SimulatedTreatment(SimulationSettings settings)
    {
        _plan = SessionPlan.Draw(settings);
        _circulation = new Circulation(_plan);
        _cuff = new SimulatedCuff(_plan);
        TakeReading();
    }

    public MachineValues Values => _circulation.OnMachine;

    /// <summary>The machine goes on showing it until there is another.</summary>
    public CuffReading? LastReading { get; private set; }

    /// <summary>At that reading.</summary>
    public double PulseBpm { get; private set; }

    /// <summary>Runs the treatment up to a time, or to its end.</summary>
    public void AdvanceTo(double timeS)
    {
        while (_circulation.Now.TimeS + 1 <= Math.Min(timeS, _plan.DurationS))
        {
            _circulation.Step(_circulation.Now.TimeS + 1);
            TakeReading();
        }
    }

    private void TakeReading()
    {
        _cuff.Step(_circulation.Now);
        if (!_cuff.TryTake(out CuffReading reading))
            return;

        LastReading = reading;
        PulseBpm = Math.Round(_circulation.Now.HeartRateBpm);

        // Staff measure again soon after a reading that worries them, until one does not.
        if (reading.SystolicMmHg < 105)
            _cuff.RequestReading(afterS: 300);
    }
}
