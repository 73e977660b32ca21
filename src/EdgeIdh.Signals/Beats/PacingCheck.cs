using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>What an ECG shows of an implanted pacemaker.</summary>
public enum Pacing
{
    NotSeen,
    Captured,

    /// <summary>The pacemaker fires, and many of its spikes raise no beat.</summary>
    NotCaptured,
}

/// <summary>Sets the last seconds' pacing spikes beside the beats.</summary>
internal static class PacingCheck
{
    // A beat follows an atrial spike within this time. So does a ventricular spike, which counts as the same firing.
    private const double LongestAnswerS = 0.35;

    // A notch in a beat can be as narrow as a spike, and keep time as well, but it is tiny.
    private const double LeastShareOfBeat = 0.25;

    private const double OverS = 10;
    private const int LeastSteadyIntervals = 4;
    private const int LeastUnanswered = 4;

    public static Pacing At(double timeS, Trace ecg, Recent<Beat> beats)
    {
        if (ecg.SpikeRemover is not { Spikes: var spikes })
            return Pacing.NotSeen;

        double untilS = timeS - BeatDetector.DelayS - LongestAnswerS;
        double leastHeight = LeastShareOfBeat * NewestGoodHeight(beats);
        double laterS = double.NaN;
        double laterIntervalS = double.NaN;
        int firings = 0;
        int steady = 0;
        int unanswered = 0;
        for (int i = 0; i < spikes.Count && ecg.TimeS(spikes[i].Index) > untilS - OverS; i++)
        {
            double spikeS = ecg.TimeS(spikes[i].Index);
            double intervalS = laterS - spikeS;
            if (spikeS > untilS || intervalS < LongestAnswerS || spikes[i].Height < leastHeight)
                continue;

            firings++;
            steady += Math.Abs(intervalS - laterIntervalS) < 0.03 ? 1 : 0;
            unanswered += IsAnswered(spikeS, beats) ? 0 : 1;
            laterS = spikeS;
            laterIntervalS = intervalS;
        }

        // A loose electrode crackles too, but keeps no time.
        if (steady < LeastSteadyIntervals || 3 * steady < firings)
            return Pacing.NotSeen;
        return unanswered >= LeastUnanswered && 3 * unanswered > firings ? Pacing.NotCaptured : Pacing.Captured;
    }

    private static double NewestGoodHeight(Recent<Beat> beats)
    {
        for (int i = 0; i < beats.Count; i++)
        {
            if (beats[i].IsGood)
                return beats[i].Size.Height;
        }

        return 0;
    }

    private static bool IsAnswered(double spikeS, Recent<Beat> beats)
    {
        // A spike may also fall just inside a beat of the heart's own.
        for (int i = 0; i < beats.Count && beats[i].TimeS > spikeS - 0.1; i++)
        {
            if (beats[i].TimeS < spikeS + LongestAnswerS)
                return true;
        }

        return false;
    }
}
