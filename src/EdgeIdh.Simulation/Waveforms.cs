using EdgeIdh.Signals;

namespace EdgeIdh.Simulation;

/// <summary>Turns the truth about each second into that second's samples, for the sensors that are worn.</summary>
internal sealed class Waveforms
{
    // A 16-bit converter over ±5 V, and what its step comes to through each front end.
    private static readonly Quantisation Volts = new(6553.6);
    private static readonly Quantisation Millivolts = new(1000);
    private static readonly Quantisation MmHg = new(32);

    private static readonly Sensor[] Sensors =
    [
        new(SensorSet.Ring, new(Role.Ring, "ring", "V", Volts), NoiseSd: 0.003, Hum: 0.002),
        new(SensorSet.Ppg, new(Role.Ppg, "ppg", "V", Volts), NoiseSd: 0.0003, Hum: 0.0002),
        new(SensorSet.Ecg, new(Role.Ecg, "ecg", "mV", Millivolts), NoiseSd: 0.015, Hum: 0.03),
        new(SensorSet.Lines, new(Role.ArterialLine, "arterial_line", "mmHg", MmHg), NoiseSd: 0.3, Hum: 0.1),
        new(SensorSet.Lines, new(Role.VenousLine, "venous_line", "mmHg", MmHg), NoiseSd: 0.3, Hum: 0.1),
    ];

    private readonly SensorSet _worn;
    private readonly Arteries _arteries;
    private readonly FingerSensors _finger;
    private readonly Movement _movement;
    private readonly BloodLines? _lines;
    private readonly Digitiser[] _digitisers;
    private readonly double[] _fingerMmHg;
    private readonly Dictionary<Role, double[]> _samples;
    private readonly double[][] _channels;

    public Waveforms(SessionPlan plan)
    {
        int rateHz = plan.Settings.RateHz;
        _worn = plan.Settings.Sensors;
        Heart = new Heart(plan, rateHz);
        _arteries = new Arteries(plan, rateHz);
        _finger = new FingerSensors(plan, rateHz);
        _movement = new Movement(plan, rateHz);
        _lines = _worn.HasFlag(SensorSet.Lines) ? new BloodLines(plan, rateHz) : null;
        _fingerMmHg = new double[rateHz];
        _samples = Sensors.ToDictionary(sensor => sensor.Channel.Role, _ => new double[rateHz]);

        Sensor[] worn = [.. Sensors.Where(sensor => _worn.HasFlag(sensor.Set))];
        _channels = [.. worn.Select(sensor => _samples[sensor.Channel.Role])];
        _digitisers = [.. worn.Select(each => new Digitiser(each.Channel, each.NoiseSd, each.Hum, rateHz, plan.Seed))];
        Layout = new SignalLayout(rateHz, [.. worn.Select(sensor => sensor.Channel)]);
    }

    public SignalLayout Layout { get; }

    public Heart Heart { get; }

    /// <summary>The second that was last made.</summary>
    public SampleBlock Block => new(_channels, _fingerMmHg.Length);

    /// <param name="isDrawn">False makes no samples. Every chance is still drawn, so later seconds are as ever.</param>
    public void Step(in Truth now, Hand hand, bool cuffInflated, bool isDrawn)
    {
        if (_worn == SensorSet.None)
            return;

        Span<double> fingerMmHg = isDrawn ? _fingerMmHg : [];
        Heart.Step(now, isDrawn);
        _movement.Step(now.TimeS, isDrawn);
        if (isDrawn)
            _arteries.Step(now, Heart.EjectionMmHg, fingerMmHg);

        double[] ringV = _samples[Role.Ring];
        double[] ppgV = _samples[Role.Ppg];
        if ((_worn & SensorSet.Finger) != 0)
            _finger.Step(now, hand.PulseShare, cuffInflated, fingerMmHg, _movement, ringV, ppgV);
        if (_worn.HasFlag(SensorSet.Ecg))
            TakeEcg(_samples[Role.Ecg].AsSpan(0, fingerMmHg.Length));
        _lines?.Step(now, fingerMmHg, _samples[Role.ArterialLine], _samples[Role.VenousLine]);

        for (int channel = 0; channel < _channels.Length; channel++)
        {
            if (isDrawn)
                _digitisers[channel].Convert(_channels[channel]);
            else
                _digitisers[channel].PassOverSecond();
        }
    }

    private void TakeEcg(Span<double> ecgMv)
    {
        for (int i = 0; i < ecgMv.Length; i++)
            ecgMv[i] = Heart.EcgMv[i] + 0.25 * _movement.Ppg[i];
    }

    /// <param name="NoiseSd">In the channel's unit, as is the mains hum's amplitude.</param>
    private sealed record Sensor(SensorSet Set, Channel Channel, double NoiseSd, double Hum);
}
