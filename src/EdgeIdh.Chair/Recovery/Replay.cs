using System.Collections.Concurrent;
using EdgeIdh.Chair.Sessions;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Recovery;

/// <summary>
/// Brings a new monitor to where the last one stopped, by replaying the recording on another thread. Meanwhile live
/// inputs go to the safety core, and queue up behind the replay.
/// </summary>
internal sealed class Replay : IDisposable
{
    private readonly RecoveredSession _recovered;
    private readonly NumberedMonitor _monitor;
    private readonly long _savedSeq;
    private readonly ConcurrentQueue<SessionInput> _liveInputs = new();
    private readonly List<NumberedOutput> _unsaved = [];
    private readonly Task _replaying;
    private volatile bool _isAbandoned;
    private int _inexactResumesAhead;

    /// <param name="savedSeq">How many messages the outbox has. The replay makes any that follow.</param>
    /// <param name="isExact">Whether a replay of the part since the last restart gives what was published.</param>
    public Replay(
        RecoveredSession recovered, NumberedMonitor monitor, long savedSeq, bool isExact, Func<Action, Task> run)
    {
        _recovered = recovered;
        _monitor = monitor;
        _savedSeq = savedSeq;
        _inexactResumesAhead = recovered.Entries.Count(IsInexactResume) + (isExact ? 0 : 1);
        monitor.OnNumbered = Keep;
        _replaying = run(ReplayRecording);
    }

    public SafetyCore Safety => _recovered.Safety;

    public bool IsDone => _replaying.IsCompleted;

    public int WaitingInputs => _liveInputs.Count;

    public void Take(SessionInput input)
    {
        Safety.Take(input);
        _liveInputs.Enqueue(WithOwnBuffers(input));
    }

    /// <summary>Gives the monitor what still waits. Call it once <see cref="IsDone"/>.</summary>
    /// <returns>The features and events that the outbox lacks.</returns>
    public IReadOnlyList<NumberedOutput> Finish()
    {
        _replaying.GetAwaiter().GetResult();
        GiveWaitingInputs();
        return _unsaved;
    }

    public void Dispose()
    {
        _isAbandoned = true;
        Task.WaitAny(_replaying);
    }

    private static bool IsInexactResume(JournalEntry? entry) => entry is ResumeMark { Exact: false };

    private SessionInput WithOwnBuffers(SessionInput input)
    {
        SampleBlock block = input.Samples;
        if (input.Entry is not null || block.IsGap)
            return input;

        double[][] channels = new double[_recovered.Header.Layout.Channels.Count][];
        for (int channel = 0; channel < channels.Length; channel++)
            channels[channel] = block[channel].ToArray();
        return new SessionInput(new SampleBlock(channels, block.Length));
    }

    private void ReplayRecording()
    {
        if (_recovered.Path is { } path && !_isAbandoned)
            GiveRecorded(RecordedInputs(path));

        // Those requests were made before the restart, and answered then.
        _monitor.Monitor.TakeCuffRequest();
        GiveWaitingInputs();
    }

    private IEnumerable<SessionInput> RecordedInputs(string path)
    {
        using var recording = new RecordingReplay(path);
        long endBytes = _recovered.SoundBytes;
        while (!_isAbandoned && recording.SoundBytes < endBytes && recording.TryRead(out SessionInput input))
            yield return input;
    }

    /// <summary>With no ring, or one core, more threads would only add to the work.</summary>
    private void GiveRecorded(IEnumerable<SessionInput> inputs)
    {
        RingLookAhead? ring = Environment.ProcessorCount > 1 ? _monitor.Monitor.StartRingLookAhead() : null;
        using ReplayPipeline? pipeline = ring is null ? null : new(inputs, _recovered.Header.Layout, ring);
        foreach (SessionInput input in pipeline?.Inputs() ?? inputs)
            Give(input);
    }

    /// <summary>Only those that wait now, or a fast source could keep it from ever ending.</summary>
    private void GiveWaitingInputs()
    {
        for (int left = _liveInputs.Count; left > 0 && !_isAbandoned; left--)
        {
            if (_liveInputs.TryDequeue(out SessionInput input))
                Give(input);
        }
    }

    private void Give(SessionInput input)
    {
        if (IsInexactResume(input.Entry))
            _inexactResumesAhead--;
        _monitor.Take(input);
    }

    /// <summary>
    /// Before the last inexact restart a replay may differ from what was published, so none of it is sent.
    /// </summary>
    private void Keep(NumberedOutput numbered)
    {
        if (_inexactResumesAhead == 0 && numbered.Seq > _savedSeq)
            _unsaved.Add(numbered);
    }
}
