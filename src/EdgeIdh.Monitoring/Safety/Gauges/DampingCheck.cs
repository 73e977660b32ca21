using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Safety.Gauges;

/// <summary>
/// Notices when an arterial wave's pulse has narrowed round a mean that has held. A clot or a bubble in the line does
/// that, and lowers the systolic reading; a true fall takes the mean with it.
/// </summary>
internal sealed class DampingCheck(double rateHz)
{
    // It looks at the last three seconds each second, so that it knows before the alarm is raised.
    private const int StretchS = 3;
    private const int MemoryS = 300;
    private const double NarrowedShare = 0.6;
    private const double HeldShare = 0.95;

    // Less time with a wide pulse could be a movement, and more says less of the mean.
    private const int LeastWiderS = 12;
    private const int MostWiderS = 60;

    private readonly Recent<Stretch> _seconds = new(StretchS);
    private readonly Recent<Stretch> _stretches = new(MemoryS);
    private Stretch _thisSecond = Stretch.Empty;

    public bool IsDamped { get; private set; }

    public void Step(double mmHg)
    {
        _thisSecond = _thisSecond.Join(new Stretch(1, mmHg, mmHg, mmHg));
        if (_thisSecond.Samples < rateHz)
            return;

        _seconds.Add(_thisSecond);
        _thisSecond = Stretch.Empty;
        Stretch latest = Stretch.Empty;
        for (int age = 0; age < _seconds.Count; age++)
            latest = latest.Join(_seconds[age]);
        if (!latest.IsUndisturbed)
            return;

        IsDamped = latest.MeanMmHg >= HeldShare * MeanWhenWiderMmHg(latest.SwingMmHg);
        _stretches.Add(latest);
    }

    /// <summary>The mean pressure when the pulse was last much wider than this; NaN if it was not.</summary>
    private double MeanWhenWiderMmHg(double swingMmHg)
    {
        double sumMmHg = 0;
        int widerS = 0;
        for (int age = 0; age < _stretches.Count && widerS < MostWiderS; age++)
        {
            if (swingMmHg >= NarrowedShare * _stretches[age].SwingMmHg)
                continue;

            sumMmHg += _stretches[age].MeanMmHg;
            widerS++;
        }

        return widerS >= LeastWiderS ? sumMmHg / widerS : double.NaN;
    }

    private readonly record struct Stretch(int Samples, double SumMmHg, double LowestMmHg, double HighestMmHg)
    {
        public static Stretch Empty => new(0, 0, double.PositiveInfinity, double.NegativeInfinity);

        public double MeanMmHg => SumMmHg / Samples;

        public double SwingMmHg => HighestMmHg - LowestMmHg;

        /// <summary>It has no gap, zeroing or flush in it.</summary>
        public bool IsUndisturbed =>
            !double.IsNaN(SumMmHg) && Plausibility.IsPossible(LowestMmHg) && HighestMmHg < Plausibility.FlushMmHg;

        public Stretch Join(Stretch other) => new(
            Samples + other.Samples,
            SumMmHg + other.SumMmHg,
            double.MinNative(LowestMmHg, other.LowestMmHg),
            double.MaxNative(HighestMmHg, other.HighestMmHg));
    }
}
