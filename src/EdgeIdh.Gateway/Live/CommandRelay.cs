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

/// <summary>Sends a command until the chair replies. A repeat is safe, as a chair applies each id once.</summary>
internal sealed class CommandRelay(IBroker broker, IEnumerable<ICommandPreparer> preparers, TimeProvider time)
{
    private const int Tries = 5;

    private static readonly TimeSpan TryEvery = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<(ChairId, string), TaskCompletionSource<ReplyMessage>> _waiting = new();

    public static string NewId() => Guid.NewGuid().ToString("N");

    public static Message ToMessage(Command command) => new(Topic.Commands, CommandJson.Write(command));

    /// <summary>The chair will not apply a command after this has returned, as it has then expired.</summary>
    /// <param name="command">It must have an id. Its own expiry holds if that is sooner than the last try's.</param>
    public async Task<CommandOutcome> SendAsync(LiveChair chair, Command command, CancellationToken cancellation)
    {
        if (chair.Settle(command) is { } settled)
            return settled;

        // One that names a session follows it through a restart. Any other is for the instance that is there now.
        if (command.Session is null)
            command = command with { Instance = chair.Address(command, TryEvery).Instance };
        foreach (ICommandPreparer preparer in preparers)
            command = await preparer.PrepareAsync(chair.Id, command, cancellation);

        ReplyMessage? reply = await AskAsync(chair, command, cancellation);
        if (reply is null)
            return CommandOutcome.Unanswered;
        if (reply.Ok)
            return CommandOutcome.Done;
        return new CommandOutcome(reply.Error ?? "The chair refused it.") { IsFinalRefusal = !reply.AsksForRepeat };
    }

    public void Take(ChairId chair, ReplyMessage reply)
    {
        if (reply.Id is { } id)
            _waiting.GetValueOrDefault((chair, id.ToString()))?.TrySetResult(reply);
    }

    private async Task<ReplyMessage?> AskAsync(LiveChair chair, Command command, CancellationToken cancellation)
    {
        (ChairId, string) key = (chair.Id, command.Id!);
        Task<ReplyMessage> reply =
            _waiting.GetOrAdd(key, _ => new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        try
        {
            for (int triesLeft = Tries; triesLeft > 0 && !reply.IsCompleted; triesLeft--)
            {
                broker.Send(chair.Id, ToMessage(chair.Address(command, validFor: triesLeft * TryEvery)));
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
}
