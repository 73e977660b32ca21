using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// Posts a session's features and events, and sees that no number is used twice. The disk of a restarted chair may
/// know of fewer numbers than went out, so what follows the restart is held until the broker has had its say.
/// </summary>
internal sealed class MessageSequence(RecordingHeader header, Journal journal)
{
    private readonly List<NumberedOutput> _held = [];
    private long _lastSeq;
    private long _checkpointSeq;
    private bool _isRenumbering;

    /// <summary>The highest that may have been published.</summary>
    public long TakenSeq => Math.Max(_lastSeq, _checkpointSeq);

    /// <summary>How far earlier runs had gone.</summary>
    public double PublishedUntilS { get; private set; }

    /// <summary>A replay gives each message the number that it goes out under.</summary>
    public bool IsExact => !_isRenumbering && _checkpointSeq <= _lastSeq;

    public bool IsHolding { get; private set; }

    public void HoldAfter(SessionPosition position)
    {
        IsHolding = true;
        _lastSeq = position.Seq;
        PublishedUntilS = position.PublishedUntilS;
    }

    /// <summary>An earlier run got this far, whatever the disk says.</summary>
    public void YieldTo(SessionPosition position)
    {
        _checkpointSeq = Math.Max(_checkpointSeq, position.Seq);
        PublishedUntilS = Math.Max(PublishedUntilS, position.PublishedUntilS);
        if (!IsHolding)
            FillTakenNumbers();
    }

    public void Take(NumberedOutput numbered)
    {
        // Up to the first restart that the bookmark does not cover, a replay only repeats what the last run said.
        bool isAfterRestart = _held.Count > 0 || (numbered.Output is SessionResumed && numbered.Seq > _lastSeq);
        if (IsHolding && isAfterRestart)
            _held.Add(numbered);
        else if (!_isRenumbering)
            Post(numbered, numbered.Seq);
        else if (numbered.Output is not FeatureRow || numbered.Output.TimeS > PublishedUntilS)
            Post(numbered, _lastSeq + 1);
    }

    public void Release()
    {
        IsHolding = false;
        FillTakenNumbers();
        _held.ForEach(Take);
        _held.Clear();
    }

    /// <summary>What this run made of the session is void, since an earlier run had ended it.</summary>
    public void DropHeld()
    {
        _held.Clear();
        Release();
    }

    /// <summary>
    /// Numbers that went out and that no replay can make again must be filled, or no receipt could pass.
    /// </summary>
    private void FillTakenNumbers()
    {
        _isRenumbering |= _checkpointSeq > _lastSeq;
        _lastSeq = TakenSeq;
        if (_lastSeq > 0)
            journal.Post(Payloads.Lost(header.Session!, _lastSeq), _lastSeq);
    }

    private void Post(NumberedOutput numbered, long seq)
    {
        _lastSeq = Math.Max(_lastSeq, seq);
        string sourceKind = header.SourceKind.Name();
        journal.Post(Payloads.Numbered(header.Session!, seq, numbered.Time, numbered.Output, sourceKind), seq);
    }
}
