namespace EdgeIdh.Simulation;

/// <summary>Times each beat, and lays its ECG and its ejection ahead of the sample clock.</summary>
internal sealed class Heart(SessionPlan plan, int rateHz)
{
    private const double PBeforeRS = 0.22;
    private const double EjectionAfterRS = 0.07;
    private const double BeatSpanS = 0.75;
    private const int AheadS = 3;

    private static readonly EcgWave[] NarrowComplex =
    [
        new(-0.1, -0.025, 0.008),
        new(1, 0, 0.01),
        new(-0.2, 0.028, 0.009),
        new(0.28, 0.24, 0.045),
    ];

    private static readonly double[] Sinus = Tabulate([new(0.13, -0.16, 0.025), .. NarrowComplex]);
    private static readonly double[] Fibrillating = Tabulate(NarrowComplex);
    private static readonly double[] Ventricular =
        Tabulate([new(1.2, 0, 0.022), new(-0.5, 0.06, 0.025), new(-0.4, 0.26, 0.06)]);

    private static readonly double[] Outflow = [.. Enumerable.Range(0, 1102).Select(i => OutflowAt(i / 1000.0))];

    private readonly Patient _patient = plan.Patient;
    private readonly SeededRandom _random = new(plan.Seed, RandomStream.Heart);
    private double _nextS = 0.4;
    private double _lastIntervalShare = 1;
    private bool _nextIsEctopic;

    /// <summary>This second's samples, followed by what its beats have laid down of those to come.</summary>
    public double[] EcgMv { get; } = new double[AheadS * rateHz];

    /// <summary>The same for the outflow, scaled to the pulse pressure that it raises.</summary>
    public double[] EjectionMmHg { get; } = new double[AheadS * rateHz];

    /// <summary>Called with the time of each R peak.</summary>
    public Action<double>? OnBeat { get; set; }

    /// <param name="isDrawn">False times the beats, and lays nothing.</param>
    public void Step(in Truth now, bool isDrawn)
    {
        if (isDrawn)
        {
            MoveOn(EcgMv);
            MoveOn(EjectionMmHg);
        }

        while (_nextS - PBeforeRS < now.TimeS + 1)
        {
            double breath = Math.Sin(Math.Tau * _patient.BreathHz * _nextS);
            double variation = 1 + 0.04 * breath + _random.Normal(0, 0.015);
            if (isDrawn)
                Lay(now, breath, variation);
            OnBeat?.Invoke(_nextS);
            ScheduleNext(now, breath);
        }
    }

    /// <summary>The outflow rises fast and tails off; then a little runs back as the aortic valve shuts.</summary>
    private static double OutflowAt(double shareOfEjection) => shareOfEjection < 1
        ? Math.Pow(Math.Sin(Math.PI * Math.Pow(shareOfEjection, 0.62)), 3)
        : -0.08 * Math.Sin(Math.PI * Math.Min(1, (shareOfEjection - 1) / 0.1));

    private static double EjectionS(double heartRateBpm) => Math.Max(0.18, 0.41 - 0.0016 * heartRateBpm);

    private void MoveOn(Span<double> ahead)
    {
        ahead[rateHz..].CopyTo(ahead);
        ahead[^rateHz..].Clear();
    }

    private void ScheduleNext(in Truth now, double breath)
    {
        bool wasEctopic = _nextIsEctopic;
        double spellChance = plan.Nuisances.EctopicChance * plan.Nuisances.Ectopy.ShareAt(now.TimeS);
        _nextIsEctopic = _random.Chance(_patient.EctopicChance + spellChance) && !wasEctopic;
        _lastIntervalShare = _patient.HasAtrialFibrillation
            ? Math.Exp(_random.Normal(-0.02, 0.2))
            : 1 + 0.02 * breath + _random.Normal(0, 0.012);

        // An ectopic beat comes early, and a pause makes up for it.
        if (_nextIsEctopic)
            _lastIntervalShare *= 0.66;
        else if (wasEctopic)
            _lastIntervalShare *= 1.34;
        _nextS += Math.Clamp(_lastIntervalShare * 60 / now.HeartRateBpm, 0.32, 2);
    }

    private void Lay(in Truth now, double breath, double variation)
    {
        // Starling's law: a beat that has had longer to fill is larger.
        double filling = Math.Min(1.3, Math.Pow(_lastIntervalShare, 0.7));
        double strength = _nextIsEctopic ? 0.6 : 1;
        double pulseMmHg = (now.SystolicMmHg - now.DiastolicMmHg) * filling * strength * variation;

        double ejectionS = EjectionS(now.HeartRateBpm);
        double peakS = _nextS - now.TimeS;
        double[] conducted = _patient.HasAtrialFibrillation ? Fibrillating : Sinus;
        double[] ecg = _nextIsEctopic ? Ventricular : conducted;
        if (plan.Settings.Sensors.HasFlag(SensorSet.Ecg))
            Add(EcgMv, ecg, peakS - PBeforeRS, 1000, 1 + 0.05 * breath);

        double startS = peakS + EjectionAfterRS;
        if (plan.Settings.Pulse is not { } shape)
        {
            Add(EjectionMmHg, Outflow, startS, 1000 / ejectionS, pulseMmHg);
            return;
        }

        double pace = EjectionS(shape.HeartRateBpm) / ejectionS;
        Add(EjectionMmHg, shape.Direct, startS, 1000 * pace, pace * pulseMmHg);
        Add(EjectionMmHg, shape.Echoes, startS, 1000 * pace, pace * pulseMmHg * now.ReflectionPercent / 100);
    }

    private void Add(double[] ahead, double[] table, double startS, double entriesPerS, double scale)
    {
        int first = Math.Max(0, (int)Math.Ceiling(startS * rateHz));
        double step = entriesPerS / rateHz;
        double position = (first - startS * rateHz) * step;
        for (int i = first; position < table.Length - 1 && i < ahead.Length; i++, position += step)
        {
            int entry = double.ConvertToIntegerNative<int>(position);
            ahead[i] += scale * (table[entry] + (table[entry + 1] - table[entry]) * (position - entry));
        }
    }

    /// <summary>An ECG complex by the millisecond.</summary>
    private static double[] Tabulate(EcgWave[] waves)
    {
        double[] table = new double[(int)(BeatSpanS * 1000)];
        for (int i = 0; i < table.Length; i++)
        {
            double sincePeakS = i / 1000.0 - PBeforeRS;
            foreach (EcgWave wave in waves)
                table[i] += wave.HeightMv * Math.Exp(-0.5 * Math.Pow((sincePeakS - wave.AtS) / wave.WidthS, 2));
        }

        return table;
    }

    /// <param name="AtS">The wave's time from the R peak.</param>
    private readonly record struct EcgWave(double HeightMv, double AtS, double WidthS);
}
