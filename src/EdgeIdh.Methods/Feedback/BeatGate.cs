using EdgeIdh.Signals;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.Feedback;

/// <summary>
/// Lets through the beats that both sensors saw undisturbed: the pulse takes its usual time from ring to PPG, and the
/// two look alike. Movement often gives a likely delay by chance, so the beat before must have passed too.
/// </summary>
internal sealed class BeatGate(MatchedChannels channels)
{
    private const int SlopeReach = 3;
    private const int LargestShift = 60;
    private const int DelaysKept = 121;
    private const double DelayToleranceS = 0.02;
    private const double LeastCorrelation = 0.85;

    private readonly Recent<int> _delays = new(DelaysKept);
    private readonly List<int> _sortedDelays = [];
    private bool _lastPassed;
    private long _lastEnd;

    public bool IsGood(long start, int length, bool ringIsGood)
    {
        int delay = SteepestRise(channels.Ppg, start, length) - SteepestRise(channels.Ring, start, length);
        int usual = Math.Clamp(MedianWith(delay), -LargestShift, LargestShift);
        bool isOnTime = Math.Abs(delay - usual) <= DelayToleranceS * MatchedChannels.RateHz;
        bool passed = ringIsGood && isOnTime && Likeness(start, length, usual) >= LeastCorrelation;

        bool good = passed && _lastPassed && _lastEnd == start;
        _lastPassed = passed;
        _lastEnd = start + length;
        return good;
    }

    private static int SteepestRise(History signal, long start, int length)
    {
        ReadOnlySpan<double> window = signal.Window(start - SlopeReach, length + 2 * SlopeReach);
        int at = 0;
        double steepest = double.NegativeInfinity;
        for (int i = 0; i < length; i++)
        {
            double rise = window[i + 2 * SlopeReach] - window[i];
            if (rise > steepest)
            {
                at = i;
                steepest = rise;
            }
        }

        return at;
    }

    private double Likeness(long start, int length, int delay) =>
        Statistics.Correlation(channels.Ring.Window(start, length), channels.Ppg.Window(start + delay, length));

    private int MedianWith(int delay)
    {
        if (_delays.Count == DelaysKept)
            _sortedDelays.Remove(_delays[DelaysKept - 1]);
        _delays.Add(delay);
        int place = _sortedDelays.BinarySearch(delay);
        _sortedDelays.Insert(place < 0 ? ~place : place, delay);
        return _sortedDelays[_sortedDelays.Count / 2];
    }
}
