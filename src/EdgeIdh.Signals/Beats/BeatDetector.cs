using System.Numerics;
using System.Runtime.Intrinsics;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Finds beats as the samples arrive, from 30 to 200 a minute, at any scale and offset. A shape proposes waves, the
/// picker chooses among them and the grader gives each choice a quality.
/// </summary>
public sealed class BeatDetector
{
    /// <summary>No beat is reported later than this after its peak.</summary>
    public const double DelayS = 1.75;

    public const double LowestRateHz = 40;

    private readonly BeatShape _shape;
    private readonly Trace _trace;
    private readonly BeatPicker _picker;
    private readonly BeatGrader _grader;
    private readonly History _activity;
    private readonly double[] _fresh = new double[Trace.LongestStride];
    private readonly Recent<Candidate> _waves = new(64);
    private readonly int _activityLag;
    private readonly int _measureLag;
    private readonly int _separation;
    private readonly int _lookAhead;
    private int _unjudged;
    private long _dueAt = long.MaxValue;

    public BeatDetector(Role role, double rateHz)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rateHz, LowestRateHz);
        _shape = role == Role.Ecg ? new QrsShape(rateHz) : new PulseShape(rateHz);
        _trace = _shape.Trace;
        _picker = new BeatPicker(_shape);
        _grader = new BeatGrader(_shape);
        _activity = new History(_trace.Samples(1) + Trace.LongestStride);
        _activityLag = _trace.Samples(0.1);
        _measureLag = _trace.Samples(0.4);
        _separation = _trace.Samples(0.22);
        _lookAhead = _trace.Samples(BeatPicker.LookAheadS);
    }

    /// <summary>Takes samples, NaN where missing, and adds to <paramref name="beats"/> those that they settle.</summary>
    public void Push(ReadOnlySpan<double> samples, List<Beat> beats)
    {
        while (!samples.IsEmpty)
        {
            long first = _trace.Newest + 1;
            Span<double> fresh = _fresh.AsSpan(0, _trace.Advance(ref samples));
            _shape.Activity(first - _activityLag, fresh);
            _activity.Write(first - _activityLag, fresh);
            Search(first - _measureLag, fresh.Length, beats);
        }
    }

    /// <summary>Ends the signal, and settles the beats that were waiting to see what followed.</summary>
    public void Finish(List<Beat> beats)
    {
        long end = _trace.Newest + _trace.Samples(DelayS);
        while (_trace.Newest < end)
            Push([double.NaN], beats);
    }

    /// <summary>Of equal tops, the first is the peak.</summary>
    private static bool IsPeak(ReadOnlySpan<double> around)
    {
        int middle = around.Length / 2;
        return Statistics.Highest(around[..middle]) < around[middle] && Statistics.Highest(around[(middle + 1)..]) <= around[middle];
    }

    /// <summary>A bit for each index of a stride, set where the activity has a positive top.</summary>
    private ulong Tops(long first, int count)
    {
        ReadOnlySpan<double> activity = _activity.Window(first - 1, count + 5);
        ulong tops = 0;
        for (int i = 0; i < count; i += 4)
        {
            ReadOnlySpan<double> six = activity.Slice(i, 6);
            Vector256<double> before = Vector256.Create(six);
            Vector256<double> level = Vector256.Create(six[1..]);
            Vector256<double> after = Vector256.Create(six[2..]);
            Vector256<double> isTop = Vector256.GreaterThanOrEqual(level, after) & Vector256.GreaterThan(level, before) & Vector256.GreaterThan(level, Vector256<double>.Zero);
            tops |= (ulong)isTop.ExtractMostSignificantBits() << i;
        }

        return count == 64 ? tops : tops & ((1UL << count) - 1);
    }

    /// <summary>Goes through a run of indices as if each had just arrived: a wave may be found there, and one may be due its judgement.</summary>
    private void Search(long first, int count, List<Beat> beats)
    {
        ulong tops = Tops(first, count);
        for (long index = first; ; index++)
        {
            long topAt = tops == 0 ? long.MaxValue : first + BitOperations.TrailingZeroCount(tops);
            if ((index = Math.Max(index, Math.Min(topAt, _dueAt))) >= first + count)
                return;

            if (index == topAt)
            {
                tops &= tops - 1;
                if (index >= 0 && IsPeak(_activity.Window(index - _separation, 2 * _separation + 1)) && _shape.Measure(index, _activity[index]) is { } wave)
                {
                    _waves.Add(wave);
                    _unjudged++;
                    _dueAt = NextDue();
                }
            }

            if (index >= _dueAt)
            {
                Judge(--_unjudged, index + _measureLag, beats);
                _dueAt = NextDue();
            }
        }
    }

    private long NextDue() => _unjudged > 0 ? (long)Math.Ceiling(_waves[_unjudged - 1].Mark + _lookAhead) : long.MaxValue;

    private void Judge(int age, long newest, List<Beat> beats)
    {
        if (!_picker.Accepts(_waves, age))
            return;

        Candidate wave = _waves[age];
        Candidate? next = null;
        for (int i = age - 1; i >= 0 && next is null; i--)
            next = _waves[i].Strength > _shape.EarlyShare * wave.Strength ? _waves[i] : null;

        // Smoothing shaves a sharp peak, so its value is read from the signal as it came.
        int reach = _trace.Samples(0.04);
        double peak = Statistics.Highest(_trace.Raw.Window((long)wave.Peak - reach, 2 * reach + 1));
        beats.Add(new Beat(Math.Max(0, _trace.TimeS(wave.Peak)), _trace.TimeS(wave.Mark), peak, _grader.Grade(wave, next, newest)));
        _picker.Note(beats[^1]);
    }
}
