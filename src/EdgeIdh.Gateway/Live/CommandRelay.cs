using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Brokers;

namespace EdgeIdh.Gateway.Live;

/// <summary>Completes a command with what the gateway knows, before it is sent.</summary>
internal interface ICommandPreparer
{
    Task<Command> PrepareAsync(ChairId chair, Command command, CancellationToken cancellation);
}

/// <summary>Sends a command until the chair replies. Sending it again is safe, as a chair applies each id once.</summary>
internal sealed class CommandRelay(IBroker broker, IEnumerable<ICommandPreparer> preparers, TimeProvider time)
{
    private const int Tries = 5;

    private static readonly TimeSpan TryEvery = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<(ChairId, string), TaskCompletionSource<Said.Reply>> _waiting = new();

    public static string NewId() => Guid.NewGuid().ToString("N");

    public static Message ToMessage(Command command, DateTimeOffset? expires) =>
        new(Topic.Commands, CommandJson.Write(command with { Expires = expires }));

    /// <param name="expires">The sender's own limit, if it is sooner.</param>
    /// <returns>Null if the chair did not reply. It will then not apply the command later, as that has expired.</returns>
    public async Task<Said.Reply?> AskAsync(ChairId chair, Command command, DateTimeOffset? expires, CancellationToken cancellation)
    {
        foreach (ICommandPreparer preparer in preparers)
            command = await preparer.PrepareAsync(chair, command, cancellation);

        DateTimeOffset latest = time.GetUtcNow() + Tries * TryEvery;
        Message message = ToMessage(command, expires < latest ? expires : latest);
        TaskCompletionSource<Said.Reply> replied = _waiting.GetOrAdd((chair, command.Id!), _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
        try
        {
            for (int i = 0; i < Tries && !replied.Task.IsCompleted; i++)
            {
                broker.Send(chair, message);
                await ((Task)replied.Task.WaitAsync(TryEvery, time, cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
            }

            return replied.Task.IsCompleted ? await replied.Task : null;
        }
        finally
        {
            _waiting.TryRemove((chair, command.Id!), out _);
        }
    }

    public void Take(ChairId chair, Said.Reply reply)
    {
        if (reply.Id is not null && _waiting.TryGetValue((chair, reply.Id), out TaskCompletionSource<Said.Reply>? replied))
            replied.TrySetResult(reply);
    }
}
