using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;

namespace EdgeIdh.Simulation;

/// <summary>
/// A patient on dialysis and the sensors on them, a second at a time. It is built from physiology and knows nothing
/// of the methods that read it.
/// </summary>
public sealed class Simulator : ISampleSource
{
    // A 16-bit converter over ±5 V, and what its step comes to through each front end.
    private static readonly Quantisation Volts = new(6553.6);
    private static readonly Quantisation Millivolts = new(1000);
    private static readonly Quantisation MmHg = new(32);

    private readonly SessionPlan _plan;
    private readonly Circulation _circulation;
    private readonly Arteries _arteries;
    private readonly FingerSensors _finger;
    private readonly Movement _movement;
    private readonly BloodLines _lines;
    private readonly Digitiser _digitiser;
    private readonly double[] _fingerMmHg;
    private readonly double[] _ring;
    private readonly double[] _ppg;
    private readonly double[] _ecg;
    private readonly double[] _arterial;
    private readonly double[] _venous;
    private readonly double[][] _channels;

    public Simulator(SimulationSettings settings)
    {
        int rateHz = settings.RateHz;
        long seed = settings.Seed;
        Settings = settings;
        _plan = new SessionPlan(settings);
        _circulation = new Circulation(_plan, seed);
        Heart = new Heart(_plan.Patient, rateHz, seed);
        _arteries = new Arteries(_plan.Patient, rateHz);
        _finger = new FingerSensors(_plan, rateHz, seed);
        _movement = new Movement(_plan, rateHz, seed);
        _lines = new BloodLines(_plan.Patient, rateHz, seed);
        _digitiser = new Digitiser(rateHz, seed);
        ArmCuff = new SimulatedCuff(_plan, seed);
        ArmCuff.Step(Truth);

        _fingerMmHg = new double[rateHz];
        _ring = new double[rateHz];
        _ppg = new double[rateHz];
        _ecg = new double[rateHz];
        _arterial = new double[rateHz];
        _venous = new double[rateHz];
        _channels = [_ring, _ppg, _ecg, _arterial, _venous];
        Layout = new SignalLayout(rateHz,
        [
            new(Role.Ring, "ring", "V", Volts),
            new(Role.Ppg, "ppg", "V", Volts),
            new(Role.Ecg, "ecg", "mV", Millivolts),
            new(Role.ArterialLine, "arterial_line", "mmHg", MmHg),
            new(Role.VenousLine, "venous_line", "mmHg", MmHg),
        ]);
    }

    public SimulationSettings Settings { get; }

    public SignalLayout Layout { get; }

    public ICuff Cuff => ArmCuff;

    /// <summary>The patient at the end of the samples read so far.</summary>
    public Truth Truth => _circulation.Now;

    /// <summary>What their dialysis machine shows then.</summary>
    public MachineValues Machine => _circulation.OnMachine;

    internal Heart Heart { get; }

    internal SimulatedCuff ArmCuff { get; }

    public bool TryRead(out SampleBlock block)
    {
        Truth now = Truth;
        block = new SampleBlock(_channels, _fingerMmHg.Length);
        if (now.TimeS >= _plan.DurationS)
            return false;

        Heart.Step(now);
        _movement.Step(now.TimeS);
        _arteries.Step(now, Heart.EjectionMmHg, _fingerMmHg);
        _finger.Step(now, ArmCuff.IsInflated, _fingerMmHg, _movement, _ring, _ppg);
        _lines.Step(now, _fingerMmHg, _arterial, _venous);
        for (int i = 0; i < _ecg.Length; i++)
            _ecg[i] = Heart.EcgMv[i] + 0.25 * _movement.Ppg[i];

        _digitiser.Convert(_ring, Volts, noiseSd: 0.003, hum: 0.002);
        _digitiser.Convert(_ppg, Volts, noiseSd: 0.0003, hum: 0.0002);
        _digitiser.Convert(_ecg, Millivolts, noiseSd: 0.015, hum: 0.03);
        _digitiser.Convert(_arterial, MmHg, noiseSd: 0.3, hum: 0.1);
        _digitiser.Convert(_venous, MmHg, noiseSd: 0.3, hum: 0.1);

        _circulation.Step(now.TimeS + 1);
        ArmCuff.Step(Truth);
        return true;
    }

    public void Dispose()
    {
    }
}
