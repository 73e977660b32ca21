using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// Gives a feed's inputs when they are due. Hardware keeps its own time; a file or the simulator is paced by the clock.
/// After a restart it passes over what was recorded, and gives the time that the chair was off as a gap.
/// </summary>
internal sealed class FeedPacer(ISessionFeed feed, ChairSource source, double speed, TimeProvider time) : IDisposable
{
    private const int StepsPerSecond = 20;

    // Few enough that commands are answered meanwhile.
    private const int ReadsSkippedAtOnce = 100;

    private static readonly TimeSpan SamplesWait = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(100);

    private readonly long _startedAt = time.GetTimestamp();
    private readonly int _samplesPerStep =
        source.IsHosted ? int.MaxValue : (int)Math.Clamp(feed.Layout.RateHz * speed / StepsPerSecond, 1, int.MaxValue);

    private readonly List<JournalEntry> _entriesAfterRecordedSamples = [];
    private bool _isResumed;
    private SampleBlock _unread;
    private long _givenSamples;
    private long _takenSamples;
    private long _samplesToSkip;
    private long _samplesToLose;
    private double _headStartS;

    public SignalLayout Layout => feed.Layout;

    public bool HasEnded { get; private set; }

    public long LostSamples { get; private set; }

    /// <summary>The session time that the wall clock has reached.</summary>
    public double DueS => _headStartS + ElapsedS;

    /// <summary>The session time that has been given, or is owed as a gap.</summary>
    public double ReachedS => (_givenSamples + _samplesToLose) / Layout.RateHz;

    /// <summary>The samples really taken for each second of session time that the wall clock has allowed.</summary>
    public double? AchievedRateHz => ElapsedS >= 1 && _takenSamples >= 0 ? _takenSamples / ElapsedS : null;

    private double ElapsedS => time.GetElapsedTime(_startedAt).TotalSeconds * speed;

    /// <summary>Lets a played-back feed run at full speed for some seconds of session time.</summary>
    public void Hasten(double durationS)
    {
        _headStartS += durationS;
        _takenSamples -= Layout.SamplesBefore(durationS);
    }

    /// <param name="lastEntries">
    /// Those recorded after the last sample. A played-back feed must not give them again.
    /// </param>
    public void ResumeAfter(long samples, IEnumerable<JournalEntry> lastEntries)
    {
        _isResumed = true;
        _givenSamples = samples;
        _headStartS = samples / Layout.RateHz;
        if (source.KeepsOwnTime)
            return;

        _samplesToSkip = samples;
        feed.WillDiscard(samples);
        _entriesAfterRecordedSamples.AddRange(lastEntries);
    }

    /// <summary>Some seconds of session time went by unseen.</summary>
    public void Lose(double durationS)
    {
        if (durationS <= 0)
            return;

        _headStartS += durationS;
        _samplesToLose += Layout.SamplesBefore(durationS);
    }

    /// <summary>The session turns out to have reached this time, at least.</summary>
    public void LoseUntil(double timeS) => Lose(timeS - DueS);

    public void RequestCuffReading() => feed.RequestCuffReading();

    /// <param name="wait">With no input, how long until there may be one.</param>
    public SessionInput? Next(out TimeSpan wait)
    {
        wait = TimeSpan.Zero;
        if (source.KeepsOwnTime && _samplesToLose > 0)
            return Give(SampleBlock.Gap((int)Math.Min(_samplesToLose, int.MaxValue)));
        if (_samplesToSkip > 0)
        {
            SkipSome();
            return null;
        }

        if (_unread.Length == 0)
            return ReadFeed(out wait);
        if (_samplesToLose > 0)
            return Give(SampleBlock.Gap(CutUnread(_samplesToLose).Length));

        double stepEndS = (_givenSamples + Math.Min(_unread.Length, _samplesPerStep)) / Layout.RateHz;
        double earlyS = stepEndS - DueS;
        if (earlyS <= 0 || source.KeepsOwnTime)
            return Give(CutUnread(_samplesPerStep));

        wait = TimeSpan.FromSeconds(Math.Min(LongestWait.TotalSeconds, earlyS / speed));
        return null;
    }

    public void Dispose() => feed.Dispose();

    private void SkipSome()
    {
        for (int read = 0; read < ReadsSkippedAtOnce && _samplesToSkip > 0 && !HasEnded; read++)
        {
            if (_unread.Length == 0)
                ReadFeed(out _);
            _samplesToSkip -= CutUnread(_samplesToSkip).Length;
        }
    }

    /// <returns>An entry. Samples are kept until they are due.</returns>
    private SessionInput? ReadFeed(out TimeSpan wait)
    {
        wait = TimeSpan.Zero;
        HasEnded = !feed.TryRead(out SessionInput input);
        if (HasEnded)
            return null;
        if (input.Entry is { } entry)
            return IsRecordedAlready(entry) ? null : input;

        _unread = input.Samples;
        if (_unread.Length == 0)
            wait = SamplesWait;
        return null;
    }

    private bool IsRecordedAlready(JournalEntry entry) =>
        _isResumed && (entry is StartCommand || _samplesToSkip > 0 || _entriesAfterRecordedSamples.Remove(entry));

    private SampleBlock CutUnread(long mostSamples)
    {
        SampleBlock part = _unread.Slice(0, (int)Math.Min(_unread.Length, mostSamples));
        _unread = _unread.Slice(part.Length, _unread.Length - part.Length);
        return part;
    }

    private SessionInput Give(SampleBlock block)
    {
        _entriesAfterRecordedSamples.Clear();
        _givenSamples += block.Length;
        _samplesToLose = Math.Max(0, _samplesToLose - block.Length);
        if (block.IsGap)
            LostSamples += block.Length;
        else
            _takenSamples += block.Length;
        return new SessionInput(block);
    }
}
