using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Nippg;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring;

/// <summary>Routes each signal and its beats to the methods that need them, and gathers what they give.</summary>
internal sealed class Measurements
{
    private readonly Action<Output> _emit;
    private readonly Action<Role, Beat> _takeBeat;
    private readonly Pulses _pulses;
    private readonly Circuit _circuit;
    private readonly RingMethod? _ring;
    private readonly NippgMethod? _nippg;
    private readonly FeedbackMethod? _feedback;
    private double _timeS;

    public Measurements(SignalLayout layout, MonitorSettings settings, Action<Output> emit)
    {
        bool Has(Role role) => layout.IndexOf(role) >= 0;

        (_emit, _takeBeat, _pulses, _circuit) = (emit, TakeBeat, new Pulses(layout), new Circuit(layout));
        _ring = Has(Role.Ring) ? new RingMethod(layout.RateHz, settings.Ring) : null;
        _nippg = Has(Role.Ppg) && !settings.PpgAutoScaled ? new NippgMethod(layout.RateHz) : null;
        _feedback = _ring is not null && _nippg is not null ? new FeedbackMethod(layout.RateHz, settings.Feedback) : null;
        Cuff = new CuffMethod(_circuit, settings.Cuff) { Access = settings.Access };
        Pressures = new BeatPressures(Has(Role.Sbp) ? PressureSource.Sbp : Has(Role.Abp) ? PressureSource.Abp : PressureSource.Estimate, emit);
    }

    public CuffMethod Cuff { get; }

    public BeatPressures Pressures { get; }


    public bool IsUsable(Role role) => role switch
    {
        Role.ArterialLine or Role.VenousLine => _circuit.IsLive(role),
        Role.Sbp => !double.IsNaN(Pressures.TrendMmHgAt(_timeS)),
        _ => _pulses[role]?.RateBpmAt(_timeS) is not null,
    };

    public RingBeat? RingBeat(int points) => IsUsable(Role.Ring) ? _ring!.LatestBeat(_timeS, points) : null;

    public void Push(Role role, ReadOnlySpan<double> samples)
    {
        _pulses[role]?.Push(samples);
        switch (role)
        {
            case Role.Ring:
                _ring!.Push(samples);
                _feedback?.Push(role, samples);
                break;
            case Role.Ppg:
                _nippg?.Push(samples);
                _feedback?.Push(role, samples);
                break;
            case Role.ArterialLine or Role.VenousLine:
                _circuit.Push(role, samples);
                break;
        }
    }

    public void Tick(double timeS, MeasuredPressure measured)
    {
        _timeS = timeS;
        _circuit.Tick(timeS);
        _feedback?.Tick(timeS);
        _pulses.Drain(_takeBeat);
        foreach (BeatPressure beat in (List<BeatPressure>)measured.Fresh)
            Pressures.Add(beat.TimeS, beat.MmHg);
    }

    public void Finish(MeasuredPressure measured)
    {
        _pulses.Drain(_takeBeat, finish: true);
        foreach (BeatPressure beat in (List<BeatPressure>)measured.Fresh)
            Pressures.Add(beat.TimeS, beat.MmHg);
    }

    /// <summary>Call after any change to the cuff's verdicts.</summary>
    public void ReviewReadings()
    {
        CuffVerdict[] trusted = [.. Cuff.Verdicts.Where(verdict => verdict.Verdict != Verdict.Rejected && verdict.Override is null or CuffOverride.Include)];
        _feedback?.SetReadings(trusted.FirstOrDefault()?.Reading, trusted.LastOrDefault()?.Reading);
    }

    /// <summary>Call once for each row.</summary>
    public FeatureRow Features() => new(_timeS)
    {
        HeartRateBpm = _pulses.Pacemaker(_timeS)?.RateBpmAt(_timeS),
        Ring = IsUsable(Role.Ring) ? _ring!.FeaturesAt(_timeS) : null,
        Nippg = _nippg?.Step(IsUsable(Role.Ppg)),
        Feedback = IsUsable(Role.Ring) && IsUsable(Role.Ppg) ? _feedback?.Result : null,
        LineMmHg = Cuff.LineMmHg,
        PumpHz = _circuit.PumpHz,
        FlowMlMin = Cuff.FlowMlMin,
        Estimate = Cuff.EstimateAt(_timeS),
        TrendMmHg = Pressures.TrendMmHgAt(_timeS),
        PressureSource = Pressures.Source,
    };

    private void TakeBeat(Role role, Beat beat)
    {
        _emit(new BeatRow(beat.TimeS, role, beat.Quality));
        if (role == Role.Ring)
        {
            _ring!.Add(beat);
            _feedback?.Add(beat);
        }
        else if (role == Role.Ppg)
        {
            _nippg?.Add(beat);
        }

        // When one signal takes over from another, a beat that both saw must not count twice.
        if (Pressures.Source == PressureSource.Estimate && role == _pulses.Pacemaker(_timeS)?.Role && beat.TimeS > Pressures.LastBeatS + 0.2 && Cuff.EstimateAt(_timeS) is { } estimate)
            Pressures.Add(beat.TimeS, estimate.SystolicMmHg);
    }
}
