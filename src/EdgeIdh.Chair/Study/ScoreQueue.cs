using System.Buffers;
using System.Collections.Concurrent;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Messaging;

namespace EdgeIdh.Chair.Study;

/// <summary>
/// Where researchers' scores wait, apart from commands, so that no number of them can keep a nurse waiting. It is
/// filled from the network's thread, and never waits.
/// </summary>
/// <param name="refuse">Replies to a request with an error.</param>
internal sealed class ScoreQueue(Action<CommandRequest, string> refuse, TimeProvider time)
{
    private const int MostPerSecond = 10;
    private const int MostAtOnce = 50;
    private const int LongestBytes = 1024;
    private const string OnlyScores = "This topic takes only the command \"score\". Nothing was done.";

    private static readonly string TooMany =
        $"A chair takes {MostPerSecond} scores a second. This one was dropped, and more may be, with no reply.";

    private readonly ConcurrentQueue<CommandRequest> _waiting = new();
    private readonly TokenBucket _scores = new(MostPerSecond, MostAtOnce, time);

    // Replies share a queue too, so a flood is told of its limit once a second.
    private readonly TokenBucket _warnings = new(perSecond: 1, burst: 1, time);

    public bool IsEmpty => _waiting.IsEmpty;

    /// <summary>Takes a score that came among the commands.</summary>
    public void Take(CommandRequest request)
    {
        if (HasRoom())
            _waiting.Enqueue(request);
        else if (_warnings.TryTake())
            refuse(request, TooMany);
    }

    /// <summary>
    /// Takes what came on <c>scores</c>. A broker can hold a model to that topic, and only the chair can hold the topic
    /// to scores. What is past the limit is dropped unread.
    /// </summary>
    public void Take(ReadOnlySequence<byte> payload, bool retained)
    {
        if (HasRoom())
            _waiting.Enqueue(Parse(payload, retained));
        else if (_warnings.TryTake())
            refuse(Parse(payload, retained), TooMany);
    }

    public CommandRequest? Next() => _waiting.TryDequeue(out CommandRequest? request) ? request : null;

    private static CommandRequest Parse(ReadOnlySequence<byte> payload, bool retained)
    {
        if (payload.Length > LongestBytes)
            return new CommandRequest(null, null, $"A score must be under {LongestBytes} bytes long.");

        CommandRequest request = CommandRequest.Parse(payload, retained);
        return request.Command is null or ScoreCommand ? request : request with { Command = null, Error = OnlyScores };
    }

    private bool HasRoom() => _waiting.Count < MostAtOnce && _scores.TryTake();
}
