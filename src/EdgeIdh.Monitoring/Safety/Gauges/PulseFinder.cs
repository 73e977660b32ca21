namespace EdgeIdh.Monitoring.Safety.Gauges;

/// <summary>One rise and fall of an arterial wave.</summary>
/// <param name="HeightMmHg">Its peak above its foot.</param>
internal readonly record struct Pulse(double TimeS, double PeakMmHg, double HeightMmHg);

/// <summary>
/// Finds the rises and falls of an arterial wave. It knows the wave's unit, so unlike a beat detector it needs no
/// rhythm, no shape and no range of rates.
/// </summary>
internal sealed class PulseFinder
{
    private const double LeastHeightMmHg = 4;
    private const double FallenShare = 0.4;

    // Anything briefer, from its foot until it has fallen, is a spike or noise.
    private const double BriefestS = 0.1;

    private double _footMmHg = double.PositiveInfinity;
    private double _footS;
    private double _peakMmHg = double.NegativeInfinity;
    private double _peakS;

    /// <returns>The pulse that this sample shows to have ended, if any.</returns>
    public Pulse? Step(double timeS, double mmHg)
    {
        if (double.IsNaN(mmHg))
        {
            StartFrom(timeS, double.PositiveInfinity);
            return null;
        }

        double heightMmHg = _peakMmHg - _footMmHg;
        if (heightMmHg >= LeastHeightMmHg && _peakMmHg - mmHg >= FallenShare * heightMmHg)
        {
            Pulse? pulse = timeS - _footS >= BriefestS ? new Pulse(_peakS, _peakMmHg, heightMmHg) : null;
            StartFrom(timeS, mmHg);
            return pulse;
        }

        if (mmHg <= _footMmHg)
        {
            StartFrom(timeS, mmHg);
        }
        else if (mmHg > _peakMmHg)
        {
            _peakMmHg = mmHg;
            _peakS = timeS;
        }

        return null;
    }

    private void StartFrom(double timeS, double footMmHg)
    {
        _footMmHg = footMmHg;
        _footS = timeS;
        _peakMmHg = double.NegativeInfinity;
    }
}
