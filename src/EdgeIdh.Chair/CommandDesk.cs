using System.Collections.Concurrent;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair;

/// <summary>Hands commands from the network to the engine's thread. Each is answered; a repeated id is applied once.</summary>
internal sealed class CommandDesk(Outbox outbox) : IDisposable
{
    private const int MostWaiting = 256, RememberedIds = 4096;

    private readonly BlockingCollection<CommandRequest> _waiting = new(MostWaiting);
    private readonly Dictionary<string, string?> _answers = [];
    private readonly Queue<string> _answered = new();

    /// <summary>Called on the network's thread, which it never holds up.</summary>
    public void Receive(CommandRequest request)
    {
        if (!_waiting.TryAdd(request))
            outbox.Post(Payloads.Reply(request, "The chair has too many commands waiting. Send it again in a moment."));
    }

    public CommandRequest? Take(TimeSpan wait) => _waiting.TryTake(out CommandRequest? request, (int)Math.Ceiling(wait.TotalMilliseconds)) ? request : null;

    /// <param name="apply">Applies a command, and gives why it was refused or null.</param>
    /// <returns>The reply.</returns>
    public Message Serve(CommandRequest request, Func<Command, string?> apply)
    {
        string? error = request.Error;

        // These two change nothing and come often, and would push out the ids that matter.
        if (request.Command is ResendStateCommand or WaveformCommand)
            error = apply(request.Command);
        else if (request.Command is { Id: { } id } command && !_answers.TryGetValue(id, out error))
            Remember(id, error = apply(command));
        return Payloads.Reply(request, error);
    }

    /// <summary>Commands that were applied before a restart.</summary>
    public void Remember(IEnumerable<string> ids)
    {
        foreach (string id in ids.Distinct())
            Remember(id, null);
    }

    public void Dispose() => _waiting.Dispose();

    private void Remember(string id, string? error)
    {
        _answers[id] = error;
        _answered.Enqueue(id);
        if (_answered.Count > RememberedIds)
            _answers.Remove(_answered.Dequeue());
    }
}
