using System.Collections.Concurrent;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// Brings a new monitor to where the last one stopped, by replaying the recording on a thread of its own. Meanwhile
/// live inputs go to the sentry, and queue up behind the replay.
/// </summary>
internal sealed class Recovery : IDisposable
{
    private readonly Remains _remains;
    private readonly Numbering _numbering;
    private readonly long _knownSeq;
    private readonly ConcurrentQueue<SessionInput> _live = new();
    private readonly List<(Message Message, long Seq)> _messages = [];
    private readonly CancellationTokenSource _abandoned = new();
    private readonly Task _replay;
    private int _inexactAhead;

    /// <param name="knownSeq">How many messages the outbox has. The replay makes any that follow.</param>
    /// <param name="exact">Whether a replay of the part since the last restart gives what was published.</param>
    public Recovery(Remains remains, Numbering numbering, long knownSeq, bool exact)
    {
        (_remains, _numbering, _knownSeq) = (remains, numbering, knownSeq);
        _inexactAhead = remains.Commands.Count(command => command is ResumeMark { Exact: false }) + (exact ? 0 : 1);
        numbering.OnMessage = (message, seq) => _messages.Add((message, seq));
        _replay = Task.Factory.StartNew(Replay, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public Sentry Sentry => _remains.Sentry;

    public bool HasReplayed => _replay.IsCompleted;

    /// <summary>Inputs that wait for the replay.</summary>
    public int Waiting => _live.Count;

    public void Take(SessionInput input)
    {
        Sentry.Take(input);
        _live.Enqueue(Sentry.Copy(input, Enumerable.Range(0, _remains.Header.Layout.Channels.Count)));
    }

    /// <summary>Gives the monitor what still waits. Call it once <see cref="HasReplayed"/>.</summary>
    /// <returns>The messages that the outbox lacks.</returns>
    public IReadOnlyList<(Message Message, long Seq)> Finish()
    {
        _replay.GetAwaiter().GetResult();
        CatchUp();
        return _messages;
    }

    public void Dispose()
    {
        _abandoned.Cancel();
        Task.WaitAny(_replay);
        _abandoned.Dispose();
    }

    private void Replay()
    {
        using var recording = new RecordingReplay(_remains.Path);
        while (!_abandoned.IsCancellationRequested && recording.SoundBytes < _remains.SoundBytes && recording.TryRead(out SessionInput input))
            Give(input);

        // Those requests were made before the restart, and answered then.
        _numbering.Monitor.TakeCuffRequest();
        CatchUp();
    }

    private void CatchUp()
    {
        for (int left = _live.Count; left > 0 && !_abandoned.IsCancellationRequested && _live.TryDequeue(out SessionInput input); left--)
            Give(input);
    }

    // Before the last inexact restart a replay may differ from what was published, so none of it is sent.
    private void Give(SessionInput input)
    {
        _inexactAhead -= input.Entry is ResumeMark { Exact: false } ? 1 : 0;
        _numbering.KnownSeq = _inexactAhead > 0 ? long.MaxValue : _knownSeq;
        _numbering.Take(input);
    }
}
