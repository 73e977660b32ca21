using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>
/// One sensor's right to ask for a reading. It asks when it has changed enough since the latest reading, and again for
/// each further change as large. Each has a budget of its own, so a restless sensor never uses up another's.
/// </summary>
/// <param name="mostCalls">How many calls it may have saved up.</param>
/// <param name="callEveryS">The time in which it earns one more.</param>
internal abstract class CuffCaller(double mostCalls, double callEveryS)
{
    private const double ArmRestsS = 60;

    // A call costs nothing if the next reading has come down this far, or by half of a smaller margin.
    private const double RightByMmHg = 8;

    // The time at which the budget will be whole again. Each call puts it off.
    private double _wholeAtS;
    private int _unanswered;
    private double _rightUnderMmHg;

    /// <summary>Call at each row.</summary>
    /// <returns>Null unless it asks anew.</returns>
    public ReadingDue? Step(double timeS, Baseline baseline)
    {
        if (timeS - baseline.TimeS < ArmRestsS)
            return null;

        bool canPay = _wholeAtS - timeS <= (mostCalls - 1) * callEveryS;
        if (!canPay || Ask(timeS, baseline, times: _unanswered + 1) is not { } call)
            return null;

        _wholeAtS = Math.Max(_wholeAtS, timeS) + callEveryS;
        _unanswered++;
        _rightUnderMmHg = baseline.SystolicMmHg - Math.Min(RightByMmHg, baseline.MarginMmHg / 2);
        return call;
    }

    /// <summary>Call when another reading has become the latest.</summary>
    public virtual void Answer(LoggedReading? reading)
    {
        if (reading?.SystolicMmHg <= _rightUnderMmHg)
            _wholeAtS -= _unanswered * callEveryS;
        _unanswered = 0;
    }

    /// <param name="times">How many times over the change must be that is worth a reading.</param>
    protected abstract ReadingDue? Ask(double timeS, Baseline baseline, int times);
}

/// <summary>The latest reading, which vouches for the sensors as they were at its time.</summary>
/// <param name="SystolicMmHg">NaN before the first.</param>
internal readonly record struct Baseline(double TimeS, double SystolicMmHg, double LimitMmHg)
{
    public double MarginMmHg => SystolicMmHg - LimitMmHg;
}
