using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;

namespace EdgeIdh.Simulation;

/// <summary>
/// A patient on dialysis and the sensors on them, a second at a time. It is built from physiology and knows nothing
/// of the methods that read it.
/// </summary>
public sealed class Simulator : ISampleSource
{
    // The waveforms forget within this: their slowest filter has then fallen to e⁻⁶⁰.
    private const double SettlesS = 90;

    private readonly SessionPlan _plan;
    private readonly Circulation _circulation;
    private readonly Hand _hand;
    private readonly Waveforms _waveforms;
    private double _firstDrawnS;

    public Simulator(SimulationSettings settings)
    {
        _plan = SessionPlan.Draw(settings);
        _circulation = new Circulation(_plan);
        _hand = new Hand(_plan);
        _waveforms = new Waveforms(_plan);
        ArmCuff = new SimulatedCuff(_plan);
        Observe();
    }

    public SimulationSettings Settings => _plan.Settings;

    public SignalLayout Layout => _waveforms.Layout;

    /// <summary>A request brings a nurse, who starts the cuff 20 to 80 s later.</summary>
    public ICuff Cuff => ArmCuff;

    /// <summary>The patient at the end of the samples read so far.</summary>
    public Truth Truth { get; private set; }

    /// <summary>The kind of session, and when its fall comes.</summary>
    public SessionTruth Outcome => field ??= SessionTruth.Of(_plan);

    /// <summary>What their dialysis machine shows now.</summary>
    public MachineValues Machine => _circulation.OnMachine;

    /// <inheritdoc cref="Circulation.TreatedS"/>
    public double? TreatedS => _circulation.TreatedS;

    internal Nuisances Nuisances => _plan.Nuisances;

    internal Heart Heart => _waveforms.Heart;

    internal SimulatedCuff ArmCuff { get; }

    /// <summary>Inflates the cuff at once, as a chair does that may start it.</summary>
    public void StartCuff() => ArmCuff.StartNow();

    /// <summary>The nurse stops ultrafiltration and gives saline now, unless that has been done.</summary>
    public void Treat() => _circulation.Treat();

    public bool TryRead(out SampleBlock block)
    {
        block = _waveforms.Block;
        if (Truth.TimeS >= _plan.DurationS)
            return false;

        bool isDrawn = Truth.TimeS >= _firstDrawnS;
        _waveforms.Step(Truth, _hand, ArmCuff.IsInflated, isDrawn);
        block = isDrawn ? block : SampleBlock.Gap(block.Length);
        _circulation.Step(Truth.TimeS + 1);
        Observe();
        return true;
    }

    public void WillDiscard(long samples) => _firstDrawnS = samples / Layout.RateHz - SettlesS;

    public void Dispose()
    {
    }

    private void Observe()
    {
        Truth = _hand.Step(_circulation.Now);
        ArmCuff.Step(Truth);
    }
}
