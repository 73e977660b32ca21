using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Simulation;

/// <summary>
/// Carries each ejection to the finger: straight down the arm, again after reflecting below the aorta, and again each
/// time that echo goes round, all on top of the slow emptying of the elastic arteries.
/// </summary>
internal sealed class Arteries(Patient patient, int rateHz)
{
    private const double ArmTransitS = 0.12;
    private const double EmptyingS = 0.9;
    private const double FillingPerS = 3.2;
    private const double RoundAgainShare = 0.7;

    private readonly History _outflow = new(rateHz);
    private readonly History _echo = new(rateHz);
    private long _index;
    private double _storedMmHg;

    /// <summary>Gives a second of the finger's pressure above its lowest level.</summary>
    public void Step(in Truth now, ReadOnlySpan<double> ejectionMmHg, Span<double> fingerMmHg)
    {
        // Waves travel more slowly in a slack artery.
        double slowing = Math.Pow(patient.SystolicMmHg / now.SystolicMmHg, 0.25);
        double armSamples = ArmTransitS * slowing * rateHz;
        double tripSamples = patient.ReflectionDelayS * slowing * rateHz;
        double roundAgainSamples = RoundAgainShare * tripSamples;

        double strength = now.ReflectionPercent / 100;
        double firstShare = patient.Reflection * Math.Sqrt(strength);
        double againShare = Math.Min(0.6, patient.Rereflection * strength);
        double keep = Math.Exp(-1 / (EmptyingS * rateHz));
        double fill = FillingPerS / rateHz;
        for (int i = 0; i < fingerMmHg.Length; i++)
        {
            _outflow[_index] = ejectionMmHg[i];
            double directMmHg = Delayed(_outflow, armSamples);
            double echoMmHg = firstShare * Delayed(_outflow, armSamples + tripSamples)
                + againShare * Delayed(_echo, roundAgainSamples);
            _echo[_index] = echoMmHg;
            _storedMmHg = keep * _storedMmHg + fill * directMmHg;
            fingerMmHg[i] = 0.82 * (directMmHg + echoMmHg + _storedMmHg);
            _index++;
        }
    }

    private double Delayed(History line, double samples)
    {
        int whole = (int)samples;
        ReadOnlySpan<double> pair = line.Window(_index - whole - 1, 2);
        return pair[1] + (pair[0] - pair[1]) * (samples - whole);
    }
}
