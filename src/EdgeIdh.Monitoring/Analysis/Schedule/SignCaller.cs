using EdgeIdh.Monitoring.Analysis.Signs;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>
/// Calls the cuff on a finger sign. The nearer the last reading was to the limit, the less change it needs, but never
/// less than the sign's own wander could give. So it rests on no sensor's unit or size.
/// </summary>
internal sealed class SignCaller(SignTrack sign) : CuffCaller(mostCalls: 2, callEveryS: 5400)
{
    // A pulse shrinks by about as large a share as the pressure, and a strength of 1 is a share of about a half.
    private const double StrengthPerLogRatio = 2;
    private const double LeastGrowth = 0.2;
    private const double MostGrowth = 1;
    private const double WandersWorthAReading = 2.8;

    // A sign that has only come back to where it started is no sign.
    private const double LeastStrength = 0.5;

    // Growth is judged against the sign's usual level, which is steadier than any moment's. Part of it must be new.
    private const double UsualOverS = 1200;
    private const double AtReadingOverS = 60;
    private const double CuffStopsPulseS = 30;
    private const double NewShare = 0.4;

    private const double ReadingVouchesForS = 600;

    private double _levelAnswered;

    public override void Answer(LoggedReading? reading)
    {
        base.Answer(reading);

        // The cuff has just stopped the pulse, so the newest strengths may be unknown.
        double strength = sign.Strengths.Mean(sign.Strengths.TimeS, SignTrack.LastingOverS);
        _levelAnswered = double.MaxNumber(_levelAnswered, Math.Floor(strength));
    }

    protected override ReadingDue? Ask(double timeS, Baseline baseline, int times)
    {
        if (!HasGrown(baseline, times) && !(times == 1 && HasReachedNewLevel(timeS, baseline)))
            return null;

        _levelAnswered = Math.Max(_levelAnswered, Math.Floor(sign.Lasting));
        return new ReadingDue(timeS, DueCause.Sign, Sentence.Of(sign.Reason!));
    }

    private bool HasGrown(Baseline baseline, int times)
    {
        if (double.IsNaN(sign.Present))
            return false;

        // A sensor that was away may have come back on another footing, which must not hide a change from there on.
        double beforeCuffS = baseline.TimeS - CuffStopsPulseS;
        double onReturn = sign.ReturnedS > beforeCuffS
            ? sign.Strengths.Mean(sign.ReturnedS + AtReadingOverS, AtReadingOverS)
            : double.NaN;
        if (sign.Present - double.MinNumber(0, onReturn) < LeastStrength)
            return false;

        double usual = double.MinNumber(sign.Strengths.Mean(beforeCuffS, UsualOverS), onReturn);
        double atReading = double.MinNumber(sign.Strengths.Mean(beforeCuffS, AtReadingOverS), onReturn);

        double byMargin = StrengthPerLogRatio * Math.Log(baseline.SystolicMmHg / baseline.LimitMmHg);
        double worthAReading = Math.Max(double.MinNumber(byMargin, MostGrowth), LeastGrowth);
        double needed = times * Math.Max(worthAReading, WandersWorthAReading * sign.Wander);
        return sign.Present - usual >= needed && !(sign.Present - atReading < NewShare * needed);
    }

    /// <summary>A sign may grow too slowly to show between two readings, so each whole level gets one.</summary>
    private bool HasReachedNewLevel(double timeS, Baseline baseline) =>
        sign.Lasting >= _levelAnswered + 1 && timeS - baseline.TimeS >= ReadingVouchesForS;
}
