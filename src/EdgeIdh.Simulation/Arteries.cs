using System.Runtime.CompilerServices;

namespace EdgeIdh.Simulation;

/// <summary>
/// Carries each ejection to the finger: straight down the arm, again after reflecting below the aorta, and again each
/// time that echo goes round, all on top of the slow emptying of the elastic arteries.
/// </summary>
internal sealed class Arteries(SessionPlan plan, int rateHz)
{
    public const double EmptyingS = 0.9;

    private const double ArmTransitS = 0.12;
    private const double FillingPerS = 3.2;
    private const double RoundAgainShare = 0.7;

    private readonly Patient _patient = plan.Patient;
    private readonly double _keep = Math.Exp(-1 / (EmptyingS * rateHz));

    // Each holds the second before, and then this one.
    private readonly double[] _outflow = new double[2 * rateHz];
    private readonly double[] _echo = new double[2 * rateHz];
    private double _storedMmHg;

    /// <summary>Gives a second of the finger's pressure above its lowest level.</summary>
    public void Step(in Truth now, ReadOnlySpan<double> ejectionMmHg, Span<double> fingerMmHg)
    {
        _outflow.AsSpan(rateHz).CopyTo(_outflow);
        _echo.AsSpan(rateHz).CopyTo(_echo);
        ejectionMmHg[..rateHz].CopyTo(_outflow.AsSpan(rateHz));

        // Waves travel more slowly in a slack artery.
        double slowing = Math.Pow(_patient.SystolicMmHg / now.SystolicMmHg, 0.25);
        double armSamples = ArmTransitS * slowing * rateHz;
        if (plan.Settings.Pulse is null)
            Reflect(now, armSamples, _patient.ReflectionDelayS * slowing * rateHz, fingerMmHg);
        else
            Fill(armSamples, fingerMmHg);
    }

    private void Reflect(in Truth now, double armSamples, double tripSamples, Span<double> fingerMmHg)
    {
        var direct = new Delayed(_outflow, rateHz - armSamples);
        var reflected = new Delayed(_outflow, rateHz - armSamples - tripSamples);
        var roundAgain = new Delayed(_echo, rateHz - RoundAgainShare * tripSamples);
        Span<double> echoMmHg = _echo.AsSpan(rateHz);

        double strength = now.ReflectionPercent / 100;
        double firstShare = _patient.Reflection * Math.Sqrt(strength);
        double againShare = Math.Min(0.6, _patient.Rereflection * strength);
        double fill = FillingPerS / rateHz;
        double storedMmHg = _storedMmHg;
        for (int i = 0; i < fingerMmHg.Length; i++)
        {
            double directMmHg = direct[i];
            echoMmHg[i] = firstShare * reflected[i] + againShare * roundAgain[i];
            storedMmHg = _keep * storedMmHg + fill * directMmHg;
            fingerMmHg[i] = 0.82 * (directMmHg + echoMmHg[i] + storedMmHg);
        }

        _storedMmHg = storedMmHg;
    }

    /// <summary>A recorded pulse brings its own echoes, and its inflow only fills the arteries.</summary>
    private void Fill(double armSamples, Span<double> fingerMmHg)
    {
        var inflow = new Delayed(_outflow, rateHz - armSamples);
        double stepS = 1.0 / rateHz;
        for (int i = 0; i < fingerMmHg.Length; i++)
        {
            _storedMmHg = _keep * _storedMmHg + stepS * inflow[i];
            fingerMmHg[i] = _storedMmHg;
        }
    }

    /// <summary>A line of samples, read from a place that lies between two of them.</summary>
    private readonly ref struct Delayed(double[] line, double first)
    {
        private readonly ReadOnlySpan<double> _samples = line.AsSpan((int)first);
        private readonly double _fraction = first - (int)first;

        public double this[int i]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => _samples[i] + (_samples[i + 1] - _samples[i]) * _fraction;
        }
    }
}
