using EdgeIdh.Signals.Beats;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.Ring;

/// <summary>One clean pulse, from a little before its rise to the same point of the next.</summary>
/// <param name="Start">A fractional index of the signal, as is the end.</param>
/// <param name="TimeS">The peak of the next pulse, which closed it.</param>
/// <param name="Height">In the signal's unit.</param>
/// <param name="IsPremature">True if it came much sooner than the next did, as an ectopic beat does.</param>
internal readonly record struct RingCycle(
    History Signal, double Start, double End, double LengthS, double TimeS, double Height, bool IsPremature);

/// <summary>Cuts the ring's signal at its beats, and leaves out what is distorted or missing.</summary>
internal sealed class RingCycles(double rateHz)
{
    public const double MarkBeforeRiseS = 0.1;
    public const double ShortestS = 0.25;

    private const double MostMissingS = 0.025;
    private const double PrematureShare = 0.7;

    // Flat to the 10 Hz that the ring's own amplifier passes; it is here for mains hum and for stand-in signals.
    private readonly Trace _trace = new(rateHz, workingRateHz: 250, cutoffHz: 18);
    private Beat _previous;
    private double _previousLengthS;

    public void Push(ReadOnlySpan<double> samples) => _trace.Push(samples);

    /// <summary>Takes the ring's own beats, in order and within a few seconds of their samples.</summary>
    /// <returns>The cycle that this beat closes, if it is clean.</returns>
    public RingCycle? Close(Beat beat)
    {
        Beat opening = _previous;
        double lengthS = beat.RiseS - opening.RiseS;
        bool isPremature = _previousLengthS < PrematureShare * lengthS;
        _previous = beat;
        _previousLengthS = lengthS;
        if (!opening.IsGood || !beat.IsGood || lengthS is < ShortestS or > Beat.LongestIntervalS)
            return null;

        double start = _trace.IndexAt(opening.RiseS - MarkBeforeRiseS);
        double end = _trace.IndexAt(beat.RiseS - MarkBeforeRiseS);
        if (start < 0 || _trace.MissingS((long)start, (long)end) > MostMissingS)
            return null;

        return new RingCycle(_trace.Smooth, start, end, lengthS, beat.TimeS, opening.Size.Height, isPremature);
    }
}
