using System.Runtime.Intrinsics;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Gives each beat its quality. A heart repeats itself and noise does not, so a beat is good when it has a twin among
/// its neighbours and they have theirs. Timing plays no part: an irregular beat is still a beat.
/// </summary>
internal sealed class BeatGrader
{
    private const int Neighbours = 5;

    // Low-passed noise seldom correlates this well with itself, and nearly every clean beat does.
    private const double GoodLikeness = 0.93;

    private readonly BeatShape _shape;
    private readonly Trace _trace;
    private readonly int _before;
    private readonly int _length;
    private readonly Recent<Graded> _recent = new(Neighbours);
    private readonly double[][] _outlines;
    private readonly double[] _nextOutline;
    private int _count;

    public BeatGrader(BeatShape shape)
    {
        _shape = shape;
        _trace = shape.Trace;
        _before = _trace.Samples(shape.Window.BeforeS);
        _length = _before + _trace.Samples(shape.Window.AfterS);
        _outlines = [.. Enumerable.Range(0, Neighbours + 1).Select(_ => new double[_length])];
        _nextOutline = new double[_length];
    }

    /// <param name="next">The wave most likely to be the next beat, if one has been seen.</param>
    /// <param name="newest">The last index that may be read.</param>
    public double Grade(Candidate beat, Candidate? next, long newest)
    {
        double[] outline = _outlines[_count % _outlines.Length];
        _count++;
        _shape.Outline(beat.Mark - _before, outline);
        int length = ComparedLength(beat, next);

        double likeness = 0;
        if (next is { } following && following.Mark - _before + length + 3 < newest)
        {
            _shape.Outline(following.Mark - _before, _nextOutline.AsSpan(0, length));
            likeness = Likeness(outline, _nextOutline, length, beat.Strength / following.Strength);
        }

        Span<double> likenesses = stackalloc double[Neighbours + 1];
        int known = 0;
        for (int i = 0; i < _recent.Count && beat.Mark - _recent[i].Beat.Mark < 10 * _trace.RateHz; i++)
        {
            Graded other = _recent[i];
            int shared = Math.Min(length, other.Length);
            double sizeRatio = beat.Strength / other.Beat.Strength;
            likeness = double.MaxNative(likeness, Likeness(outline, other.Outline, shared, sizeRatio));
            if (i < 4 && (i == 0 || beat.Mark - other.Beat.Mark < 3 * _trace.RateHz))
                likenesses[known++] = other.Likeness;
        }

        _recent.Add(new Graded(beat, outline, length, likeness));
        if (!IsWhole(beat, length) || IsHum(outline.AsSpan(0, length)))
            return 0;

        likenesses[known++] = likeness;
        double agreed = Math.Min(likeness + 0.05, Statistics.MedianInPlace(likenesses[..known]));
        return Math.Clamp(Beat.GoodQuality * (1 + (agreed - GoodLikeness) / (1 - GoodLikeness)), 0, 1);
    }

    private static double Likeness(double[] outline, double[] other, int length, double sizeRatio)
    {
        bool isOfOneSize = sizeRatio is > 1 / 3.0 and < 3;
        return isOfOneSize ? Statistics.Correlation(outline.AsSpan(0, length), other.AsSpan(0, length)) : 0;
    }

    /// <summary>Mains hum repeats itself too, but swings to and fro far more often than a beat.</summary>
    private static bool IsHum(ReadOnlySpan<double> outline)
    {
        (double lowest, double highest) = Statistics.Extremes(outline);
        double level = Math.Max(-lowest, highest) / 2;
        double towards = 1;

        // A pulse that rises twice as fast as it falls swings only once. In the rest, most fours hold no swing.
        if (lowest >= -level)
            return false;

        ReadOnlySpan<Vector256<double>> fours = Statistics.Fours(outline);
        int swings = 0;
        for (int four = 0; four <= fours.Length; four++)
        {
            if (four < fours.Length && !Vector256.GreaterThanAny(fours[four] * towards, Vector256.Create(level)))
                continue;

            foreach (double value in outline[(4 * four)..Math.Min(4 * four + 4, outline.Length)])
            {
                if (value * towards <= level)
                    continue;

                towards = -towards;
                swings++;
            }
        }

        return swings > 6;
    }

    /// <summary>The comparison stops short of the next upstroke, whose timing is not this beat's doing.</summary>
    private int ComparedLength(in Candidate beat, Candidate? next)
    {
        if (next is not { } following)
            return _length;

        int shortest = Math.Min(_length, _before + _trace.Samples(0.25));
        int untilNext = (int)(following.Mark - beat.Mark) - _trace.Samples(0.12);
        return Math.Clamp(_before + untilNext, shortest, _length);
    }

    private bool IsWhole(Candidate beat, int length)
    {
        long first = (long)beat.Mark - _before;
        return _trace.MissingS(first, first + length) <= 0.025 && !IsClipped(first, first + length, beat.Height);
    }

    /// <summary>
    /// Looks for a dead level that the signal runs into at speed. A coarse converter's flat spots are entered gently.
    /// </summary>
    private bool IsClipped(long first, long last, double height)
    {
        History raw = _trace.Raw;
        int shortest = _trace.Samples(0.06);
        int edge = _trace.Samples(0.04);
        int longest = _trace.Samples(0.45);

        // No dead level that is long enough fits between these steps.
        for (long i = first; i <= last; i = i < last ? Math.Min(i + shortest, last) : i + 1)
        {
            if (raw[i] != raw[i + 1])
                continue;

            long start = i;
            while (first - start < 4 * longest && raw[start - 1] == raw[i])
                start--;
            while (i - last < longest && raw[i + 1] == raw[i])
                i++;
            if (i - start < shortest)
                continue;

            double into = (raw[start - edge] - raw[start]) / height;
            double outOf = (raw[i + edge] - raw[i]) / height;
            if (into * outOf > 0 && Math.Min(Math.Abs(into), Math.Abs(outOf)) > 0.04 && Math.Abs(into + outOf) > 0.2)
                return true;
        }

        return false;
    }

    private readonly record struct Graded(Candidate Beat, double[] Outline, int Length, double Likeness);
}
