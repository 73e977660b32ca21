using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Safety.Gauges;

/// <summary>
/// Notices when an arterial wave's pulse has narrowed round a mean that has held. A clot or a bubble in the line does
/// that, and lowers the systolic reading; a true fall takes the mean with it.
/// </summary>
internal sealed class DampingCheck(double rateHz)
{
    private const double StretchS = 4;
    private const double MemoryS = 600;
    private const double NarrowedShare = 0.6;
    private const double HeldShare = 0.95;

    // Fewer wide stretches could be a movement, and older ones say less of the mean.
    private const int FewestWider = 4;
    private const int MostWider = 15;

    private readonly Recent<(double MeanMmHg, double SwingMmHg)> _stretches = new((int)(MemoryS / StretchS));
    private int _count;
    private double _sumMmHg;
    private double _lowestMmHg = double.PositiveInfinity;
    private double _highestMmHg = double.NegativeInfinity;

    public bool IsDamped { get; private set; }

    public void Step(double mmHg)
    {
        _sumMmHg += mmHg;
        _lowestMmHg = double.MinNative(_lowestMmHg, mmHg);
        _highestMmHg = double.MaxNative(_highestMmHg, mmHg);
        _count++;
        if (_count < StretchS * rateHz)
            return;

        // A stretch with a gap, a zeroing or a flush in it is nothing to compare with.
        if (!double.IsNaN(_sumMmHg) && Plausibility.IsPossible(_lowestMmHg) && _highestMmHg < Plausibility.FlushMmHg)
            Compare(_sumMmHg / _count, _highestMmHg - _lowestMmHg);
        _count = 0;
        _sumMmHg = 0;
        _lowestMmHg = double.PositiveInfinity;
        _highestMmHg = double.NegativeInfinity;
    }

    private void Compare(double meanMmHg, double swingMmHg)
    {
        double widerMeansMmHg = 0;
        int wider = 0;
        for (int age = 0; age < _stretches.Count && wider < MostWider; age++)
        {
            if (swingMmHg >= NarrowedShare * _stretches[age].SwingMmHg)
                continue;

            widerMeansMmHg += _stretches[age].MeanMmHg;
            wider++;
        }

        IsDamped = wider >= FewestWider && meanMmHg >= HeldShare * widerMeansMmHg / wider;
        _stretches.Add((meanMmHg, swingMmHg));
    }
}
