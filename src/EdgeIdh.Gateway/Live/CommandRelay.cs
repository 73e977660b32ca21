using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Messaging;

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

    public static Message ToMessage(Command command, DateTimeOffset? expires)
    {
        using var written = new MemoryStream();
        using (var writer = new Utf8JsonWriter(written))
            CommandJson.Write(writer, command);
        JsonNode json = JsonNode.Parse(written.ToArray())!;
        if (expires is { } at)
            json["expires"] = Wire.Text(at);
        return new Message(Topic.Commands, Encoding.UTF8.GetBytes(json.ToJsonString()));
    }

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
