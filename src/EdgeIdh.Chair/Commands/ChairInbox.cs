using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Commands;

/// <summary>Hands what comes from the network to the engine.</summary>
[SuppressMessage("Design", "CA1001", Justification = "It holds no handle, and a command may come as the chair stops.")]
internal sealed class ChairInbox(string instance, Outbox outbox) : IChairInbox
{
    private const int MostWaiting = 256;
    private const string Busy = $"The chair has too many commands waiting. {ReplyMessage.SendAgain} in a moment.";

    private readonly BlockingCollection<CommandRequest> _requests = new(MostWaiting);
    private readonly TaskCompletionSource _caughtUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Checkpoint? _checkpoint;
    private volatile bool _hasHeardBroker;

    /// <summary>Any checkpoint that the broker holds has come.</summary>
    public bool HasHeardBroker => _hasHeardBroker;

    public bool HasCommands => _requests.Count > 0;

    public void Take(CommandRequest request)
    {
        // Even a refusal would pass for the answer of the chair that it is meant for.
        if (request.Instance is not null && request.Instance != instance)
            return;

        if (!_requests.TryAdd(request))
            outbox.Post(Payloads.Reply(request, Busy, instance));
    }

    public void TakeCheckpoint(byte[] payload) => Volatile.Write(ref _checkpoint, Checkpoint.Parse(payload));

    public Task CatchUpAsync()
    {
        _hasHeardBroker = true;
        return _caughtUp.Task;
    }

    public CommandRequest? NextCommand(TimeSpan wait) =>
        _requests.TryTake(out CommandRequest? request, (int)Math.Ceiling(wait.TotalMilliseconds)) ? request : null;

    public Checkpoint? NextCheckpoint() => Interlocked.Exchange(ref _checkpoint, null);

    public void NoteCaughtUp() => _caughtUp.TrySetResult();
}
