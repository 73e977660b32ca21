using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// Gives a feed's inputs when they are due. Hardware keeps its own time; a file or the simulator is paced by the clock.
/// After a restart it passes over what was recorded, and gives the time that the chair was off as a gap.
/// </summary>
internal sealed class Playhead(ISessionFeed feed, bool keepsOwnTime, double speed, TimeProvider time) : IDisposable
{
    private static readonly TimeSpan SamplesWait = TimeSpan.FromMilliseconds(20), LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly long _startedAt = time.GetTimestamp();
    private readonly int _samplesPerStep = (int)Math.Clamp(feed.Layout.RateHz * speed / 20, 1, int.MaxValue);
    private List<JournalEntry>? _recorded;
    private SampleBlock _rest;
    private long _position, _toSkip, _toLose, _taken;
    private double _aheadS;

    public SignalLayout Layout => feed.Layout;

    public bool HasEnded { get; private set; }

    public long LostSamples { get; private set; }

    /// <summary>The session time that the wall clock has reached.</summary>
    public double DueS => _aheadS + ElapsedS;

    /// <summary>The session time that has been given, or is owed as a gap.</summary>
    public double ReachedS => (_position + _toLose) / Layout.RateHz;

    /// <summary>The samples really taken for each second of session time that the wall clock has allowed.</summary>
    public double? AchievedRateHz => ElapsedS >= 1 && _taken >= 0 ? _taken / ElapsedS : null;

    private double ElapsedS => time.GetElapsedTime(_startedAt).TotalSeconds * speed;

    /// <summary>Lets a played-back feed run at full speed for some seconds of session time.</summary>
    public void Hasten(double durationS)
    {
        _aheadS += durationS;
        _taken -= Layout.SamplesBefore(durationS);
    }

    /// <param name="lastCommands">Those recorded after the last sample, which a played-back feed must not give again.</param>
    public void ResumeAfter(long samples, IEnumerable<JournalEntry> lastCommands) =>
        (_position, _toSkip, _aheadS, _recorded) = (samples, keepsOwnTime ? 0 : samples, samples / Layout.RateHz, [.. lastCommands]);

    /// <summary>Some seconds of session time went by unseen.</summary>
    public void Lose(double durationS)
    {
        _aheadS += Math.Max(0, durationS);
        _toLose += Layout.SamplesBefore(durationS);
    }

    public void RequestCuffReading() => feed.RequestCuffReading();

    /// <param name="wait">With no input, how long until there may be one.</param>
    public bool TryTake(out SessionInput input, out TimeSpan wait)
    {
        (input, wait) = (default, TimeSpan.Zero);
        if (keepsOwnTime && _toLose > 0)
            return Give(SampleBlock.Gap((int)Math.Min(_toLose, int.MaxValue)), out input);
        if (_rest.Length == 0)
            return TryRead(out input, out wait);
        if (_toSkip > 0)
        {
            _toSkip -= Cut(_toSkip).Length;
            return false;
        }

        if (_toLose > 0)
            return Give(SampleBlock.Gap(Cut(_toLose).Length), out input);

        double earlyS = (_position + Math.Min(_rest.Length, _samplesPerStep)) / Layout.RateHz - DueS;
        if (earlyS <= 0 || keepsOwnTime)
            return Give(Cut(_samplesPerStep), out input);

        wait = TimeSpan.FromSeconds(Math.Min(LongestWait.TotalSeconds, earlyS / speed));
        return false;
    }

    public void Dispose() => feed.Dispose();

    private bool TryRead(out SessionInput input, out TimeSpan wait)
    {
        HasEnded = !feed.TryRead(out input);
        _rest = HasEnded || input.Entry is not null ? default : input.Samples;
        wait = !HasEnded && input.Entry is null && _rest.Length == 0 ? SamplesWait : TimeSpan.Zero;
        return !HasEnded && input.Entry is { } command && (_recorded is null || !(command is StartCommand || _toSkip > 0 || (!keepsOwnTime && _recorded.Remove(command))));
    }

    private SampleBlock Cut(long most)
    {
        SampleBlock part = _rest.Slice(0, (int)Math.Min(_rest.Length, most));
        _rest = _rest.Slice(part.Length, _rest.Length - part.Length);
        return part;
    }

    private bool Give(SampleBlock block, out SessionInput input)
    {
        _recorded?.Clear();
        _position += block.Length;
        _toLose = Math.Max(0, _toLose - block.Length);
        LostSamples += block.IsGap ? block.Length : 0;
        _taken += block.IsGap ? 0 : block.Length;
        input = new SessionInput(block);
        return true;
    }
}
