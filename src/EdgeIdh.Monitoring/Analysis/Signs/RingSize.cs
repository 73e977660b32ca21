using EdgeIdh.Methods;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Analysis.Signs;

/// <summary>
/// The size of the ring's pulse against the patient's start. The ring feels the pulse pressure, which shrinks in a fall
/// whether the vessels constrict or dilate, and does so at once.
/// </summary>
internal sealed class RingSize(double rateHz)
{
    private const double ShareWorthAReading = 0.6;
    private const double MedianOverS = 20;
    private const int LeastBeats = 8;
    private const int MostBeats = 64;

    // A cuff on the same arm stops the pulse, and lets it back by degrees as it empties.
    private const double StoppedS = 12;
    private const double ReturnsOverS = 10;

    private readonly SensorChangeDetector _changes = new(Role.Ring, rateHz);
    private readonly Recent<(double TimeS, double Height)> _beats = new(MostBeats);
    private readonly StartingLevel _start = new();
    private double _gain = 1;
    private double _lastBeatS;
    private double _countsFromS;

    public void Add(Beat beat)
    {
        // The size is carried across a refitting, so that a fall before it is not forgotten.
        if (_changes.Add(beat) is { } change)
        {
            _gain *= change.Gain;
            _beats.Clear();
        }

        if (!beat.IsGood || !(beat.Size.Height > 0))
            return;

        if (beat.TimeS - _lastBeatS > StoppedS)
            _countsFromS = beat.TimeS + ReturnsOverS;
        _lastBeatS = beat.TimeS;
        if (beat.TimeS >= _countsFromS)
            _beats.Add((beat.TimeS, beat.Size.Height / _gain));
    }

    /// <summary>Call at each row. Null without enough recent, clean beats.</summary>
    public Sign? Step(double timeS)
    {
        Span<double> heights = stackalloc double[MostBeats];
        int count = 0;
        for (; count < _beats.Count && timeS - _beats[count].TimeS <= MedianOverS; count++)
            heights[count] = _beats[count].Height;
        if (count < LeastBeats)
            return null;

        double height = Statistics.MedianInPlace(heights[..count]);
        _start.Add(height);
        return Sign.OfShrinking("pulse at the ring", height / _start.Mean, ShareWorthAReading);
    }
}
