using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Chair.Study;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Commands;

/// <summary>Hands what comes from the network to the engine.</summary>
[SuppressMessage("Design", "CA1001", Justification = "It holds no handle, and a command may come as the chair stops.")]
internal sealed class ChairInbox(string instance, Outbox outbox, UnitStudy study, TimeProvider time) : IChairInbox
{
    private const int MostWaiting = 256;
    private const string Busy = $"The chair has too many commands waiting. {ReplyMessage.SendAgain} in a moment.";

    private readonly BlockingCollection<CommandRequest> _requests = new(MostWaiting);
    private readonly TaskCompletionSource _caughtUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ScoreQueue _scores = new((score, why) => outbox.Post(Payloads.Reply(score, why, instance)), time);
    private Checkpoint? _checkpoint;
    private volatile bool _hasHeardBroker;

    /// <summary>Any checkpoint that the broker holds has come.</summary>
    public bool HasHeardBroker => _hasHeardBroker;

    public bool HasCommands => _requests.Count > 0 || !_scores.IsEmpty;

    public void Take(CommandRequest request)
    {
        // Even a refusal would pass for the answer of the chair that it is meant for.
        if (IsForAnother(request))
            return;

        if (request.Command is ScoreCommand)
            _scores.Take(request);
        else if (!_requests.TryAdd(request))
            outbox.Post(Payloads.Reply(request, Busy, instance));
    }

    public void TakeScore(ReadOnlySequence<byte> payload, bool retained) => _scores.Take(payload, retained);

    public void TakeReceipt(Receipt receipt) => study.Hear(receipt);

    public void TakeCheckpoint(byte[] payload) => Volatile.Write(ref _checkpoint, Checkpoint.Parse(payload));

    public Task CatchUpAsync()
    {
        _hasHeardBroker = true;
        return _caughtUp.Task;
    }

    /// <summary>A score is served only while no other command waits.</summary>
    public CommandRequest? NextCommand(TimeSpan wait)
    {
        if (_requests.Count == 0 && _scores.Next() is { } score)
            return IsForAnother(score) ? null : score;

        int waitMs = (int)Math.Ceiling(wait.TotalMilliseconds);
        return _requests.TryTake(out CommandRequest? request, waitMs) ? request : null;
    }

    public Checkpoint? NextCheckpoint() => Interlocked.Exchange(ref _checkpoint, null);

    public void NoteCaughtUp() => _caughtUp.TrySetResult();

    private bool IsForAnother(CommandRequest request) => request.Instance is not null && request.Instance != instance;
}
