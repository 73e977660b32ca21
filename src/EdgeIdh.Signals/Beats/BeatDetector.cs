using System.Numerics;
using System.Runtime.Intrinsics;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Finds beats as the samples arrive, from 15 to 200 a minute, at any scale and offset. A shape proposes waves, a
/// picker chooses among them, the grader gives each choice a quality, and the meter counts them.
/// </summary>
public sealed class BeatDetector
{
    /// <summary>No beat is reported later than this after its peak.</summary>
    public const double DelayS = 1.75;

    private const double ActivityLagS = 0.1;
    private const double MeasureLagS = 0.4;
    private const double SeparationS = 0.22;

    private readonly BeatShape _shape;
    private readonly Trace _trace;
    private readonly BeatPicker _picker;
    private readonly BeatGrader _grader;
    private readonly Polarity? _polarity;
    private readonly History _activity;
    private readonly double[] _fresh = new double[Trace.LongestStride];
    private readonly Recent<Candidate> _waves = new(64);
    private readonly int _activityLag;
    private readonly int _measureLag;
    private readonly int _separation;
    private readonly int _lookAhead;
    private Candidate? _lastBeat;
    private int _unjudged;
    private long _dueAt = long.MaxValue;

    public BeatDetector(Role role, double rateHz)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rateHz, LowestRateHz(role));
        if (role == Role.Ecg)
        {
            var shape = new QrsShape(rateHz);
            _shape = shape;
            _picker = new QrsPicker(shape);
        }
        else
        {
            var shape = new PulseShape(role, rateHz);
            _shape = shape;
            _picker = new PulsePicker(shape.Trace.RateHz);
            _polarity = shape.Polarity;
        }

        Meter = new RateMeter(role);
        _trace = _shape.Trace;
        _grader = new BeatGrader(_shape);
        _activity = new History(_trace.Samples(1) + Trace.LongestStride);
        _activityLag = _trace.Samples(ActivityLagS);
        _measureLag = _trace.Samples(MeasureLagS);
        _separation = _trace.Samples(SeparationS);
        _lookAhead = _trace.Samples(BeatPicker.LookAheadS);
    }

    internal RateMeter Meter { get; }

    internal Trace Trace => _trace;

    /// <summary>The fewest samples a second in which a signal's beats can be found.</summary>
    public static double LowestRateHz(Role role) => role == Role.Ppg ? 20 : 40;

    /// <summary>
    /// Takes samples, NaN where missing, and adds to <paramref name="beats"/> those that they settle.
    /// </summary>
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

    /// <summary>Tells the meter which of the waves that still wait for their judgement are plainly beats.</summary>
    internal void Preview()
    {
        Meter.BeginPreview();
        if (_lastBeat is not { } previous)
            return;

        for (int age = _unjudged - 1; age >= 0; age--)
        {
            Pick pick = _picker.Preview(_waves[age], previous);
            if (pick == Pick.Doubtful)
            {
                Meter.EndPreview(_trace.TimeS(_waves[age].Mark));
                return;
            }

            if (pick == Pick.NoBeat)
                continue;

            previous = _waves[age];
            Meter.AddPreview(_trace.TimeS(previous.Mark));
        }
    }

    /// <summary>Of equal tops, the first is the peak.</summary>
    private static bool IsPeak(ReadOnlySpan<double> around)
    {
        int middle = around.Length / 2;
        return Statistics.Highest(around[..middle]) < around[middle]
            && Statistics.Highest(around[(middle + 1)..]) <= around[middle];
    }

    /// <summary>A bit for each index of a stride, set where the activity has a positive top.</summary>
    private ulong Tops(long first, int count)
    {
        ReadOnlySpan<double> activity = _activity.Window(first - 1, count + 5);
        ulong tops = 0;
        for (int i = 0; i < count; i += 4)
        {
            ReadOnlySpan<double> six = activity.Slice(i, 6);
            var level = Vector256.Create(six[1..]);
            Vector256<double> isTop = Vector256.GreaterThan(level, Vector256.Create(six))
                & Vector256.GreaterThanOrEqual(level, Vector256.Create(six[2..]))
                & Vector256.GreaterThan(level, Vector256<double>.Zero);
            tops |= (ulong)isTop.ExtractMostSignificantBits() << i;
        }

        return count == 64 ? tops : tops & ((1UL << count) - 1);
    }

    /// <summary>
    /// Goes through a run of indices as if each had just arrived: a wave may be found there, and one may be due its
    /// judgement. It jumps over those where neither is so.
    /// </summary>
    private void Search(long first, int count, List<Beat> beats)
    {
        ulong tops = Tops(first, count);
        for (long index = first; ; index++)
        {
            long topAt = tops == 0 ? long.MaxValue : first + BitOperations.TrailingZeroCount(tops);
            index = Math.Max(index, Math.Min(topAt, _dueAt));
            if (index >= first + count)
                return;

            if (index == topAt)
            {
                tops &= tops - 1;
                Propose(index);
            }

            if (index >= _dueAt)
            {
                _unjudged--;
                Judge(_unjudged, index + _measureLag, beats);
                _dueAt = NextDue();
            }
        }
    }

    private void Propose(long index)
    {
        if (index < 0 || !IsPeak(_activity.Window(index - _separation, 2 * _separation + 1)))
            return;

        if (_shape.Measure(index, _activity[index]) is { } wave)
        {
            _waves.Add(wave);
            _unjudged++;
            _dueAt = NextDue();
        }
    }

    private long NextDue() =>
        _unjudged > 0 ? (long)Math.Ceiling(_waves[_unjudged - 1].Mark + _lookAhead) : long.MaxValue;

    private void Judge(int age, long newest, List<Beat> beats)
    {
        Candidate wave = _waves[age];
        if (_lastBeat?.Mark < _polarity?.TurnedAt && wave.Mark >= _polarity?.TurnedAt)
            Restart();

        Pick pick = _picker.Judge(_waves, age);
        if (pick == Pick.Doubtful)
            Meter.Doubt();
        if (pick < Pick.FaintBeat)
            return;

        Candidate? next = BeatPicker.NextPeer(_waves, age);
        double quality = _grader.Grade(wave, next, newest);
        if (quality > 0 && IsArtificial(wave, next))
            quality = 0;

        // Smoothing shaves a sharp peak, so its value is read from the signal as it came.
        int reach = _trace.Samples(0.04);
        double peak = Statistics.Highest(_trace.Raw.Window((long)wave.Peak - reach, 2 * reach + 1));
        var beat = new Beat(Math.Max(0, _trace.TimeS(wave.Peak)), _trace.TimeS(wave.Mark), peak, quality)
        {
            Size = _shape.Size(wave, _lastBeat),
        };
        beats.Add(beat);
        _picker.Note(beat);
        Count(wave, beat, pick);
        _lastBeat = wave;
    }

    /// <summary>What was counted with the signal the wrong way up is no guide.</summary>
    private void Restart()
    {
        _picker.Restart();
        Meter.Restart();
        _lastBeat = null;
    }

    private bool IsArtificial(in Candidate wave, Candidate? next) =>
        (_lastBeat ?? next) is { } neighbour && _shape.IsArtificial(wave, Math.Abs(wave.Mark - neighbour.Mark));

    private void Count(in Candidate wave, Beat beat, Pick pick)
    {
        if (_lastBeat is { } last && wave.Mark - last.Mark < RateMeter.LongestPauseS * _trace.RateHz)
        {
            bool hasHole = _trace.MissingS((long)last.Mark, (long)wave.Mark) > 0.03;
            if (hasHole || _picker.MayHideBeats(last, wave))
                Meter.Doubt();
        }

        Meter.Add(beat, pick);
    }
}
