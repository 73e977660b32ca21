using System.Collections.Concurrent;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods.Ring;

/// <summary>What an analyser made of one cycle, and the state that it was left in.</summary>
/// <param name="Beat">Null if the cycle only went into the average.</param>
internal readonly record struct RingFit(double TimeS, FittedBeat? Beat, WaveState Filter, double NextRestartCheckS);

/// <summary>
/// Fits the ring's beats before its <see cref="RingMethod"/> comes to them, so that a replay can give that work to
/// another core. The fits depend on the ring's samples alone. The method takes each only if it is of the very cycle
/// that it has found itself, and otherwise fits for itself from then on, so this can change no result.
/// </summary>
public sealed class RingLookAhead
{
    // With this many waiting, the method has stopped taking them.
    private const int MostWaiting = 4096;

    private readonly int _channel;
    private readonly BeatDetector _detector;
    private readonly RingCycles _cycles;
    private readonly RingAnalyser _analyser;
    private readonly List<Beat> _beats = [];
    private readonly ConcurrentQueue<RingFit> _fits = new();

    // A second of missing samples. It takes no more at once, since the cycles are cut from only the last few.
    private readonly double[] _missing;
    private bool _isUnwanted;

    internal RingLookAhead(SignalLayout layout, RingSettings settings)
    {
        _channel = layout.IndexOf(Role.Ring);
        _detector = new BeatDetector(Role.Ring, layout.RateHz);
        _cycles = new RingCycles(layout.RateHz);
        _analyser = new RingAnalyser(settings);
        _missing = [.. Enumerable.Repeat(double.NaN, (int)layout.RateHz)];
    }

    internal int WaitingFits => _fits.Count;

    /// <summary>Takes each of the session's blocks, from the first, before the monitor does. Any thread may call.</summary>
    public void Push(SampleBlock block)
    {
        _isUnwanted |= WaitingFits > MostWaiting;
        for (int done = 0; done < block.Length && !_isUnwanted; done += _missing.Length)
        {
            int length = Math.Min(_missing.Length, block.Length - done);
            Fit(block.IsGap ? _missing.AsSpan(0, length) : block[_channel].Slice(done, length));
        }
    }

    internal bool TryTake(in RingCycle cycle, out RingFit fit) => _fits.TryDequeue(out fit) && fit.TimeS == cycle.TimeS;

    private void Fit(ReadOnlySpan<double> samples)
    {
        _detector.Push(samples, _beats);
        _cycles.Push(samples);
        foreach (Beat beat in _beats)
        {
            if (_cycles.Close(beat) is { } cycle)
                _fits.Enqueue(_analyser.AddForTwin(cycle));
        }

        _beats.Clear();
    }
}
