using System.Collections.Concurrent;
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

    private readonly ConcurrentDictionary<(ChairId, string), TaskCompletionSource<ReplyMessage>> _waiting = new();

    public static string NewId() => Guid.NewGuid().ToString("N");

    public static Message ToMessage(Command command) => new(Topic.Commands, CommandJson.Write(command));

    /// <param name="command">It must have an id. Its own expiry holds if that is sooner than the last try's.</param>
    /// <returns>Null if the chair did not reply. It will not apply the command later, as that has then expired.</returns>
    public async Task<ReplyMessage?> AskAsync(ChairId chair, Command command, CancellationToken cancellation)
    {
        foreach (ICommandPreparer preparer in preparers)
            command = await preparer.PrepareAsync(chair, command, cancellation);

        DateTimeOffset latest = time.GetUtcNow() + Tries * TryEvery;
        Message message = ToMessage(command with { Expires = command.Expires < latest ? command.Expires : latest });
        (ChairId, string) key = (chair, command.Id!);
        Task<ReplyMessage> reply = _waiting.GetOrAdd(key, _ => new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        try
        {
            for (int i = 0; i < Tries && !reply.IsCompleted; i++)
            {
                broker.Send(chair, message);
                Task waiting = reply.WaitAsync(TryEvery, time, cancellation);
                await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
            }

            return reply.IsCompleted ? await reply : null;
        }
        finally
        {
            _waiting.TryRemove(key, out _);
        }
    }

    public void Take(ChairId chair, ReplyMessage reply)
    {
        if (reply.Id is { } id && _waiting.TryGetValue((chair, id.ToString()), out TaskCompletionSource<ReplyMessage>? waiter))
            waiter.TrySetResult(reply);
    }
}
