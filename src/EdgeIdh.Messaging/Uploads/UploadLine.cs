using System.Buffers;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Messaging.Uploads;

/// <summary>
/// Carries a chair's requests over its one connection, which is all that a site's Mosquitto allows it. Nothing is sent
/// until a gateway has been heard.
/// </summary>
internal sealed class UploadLine(ChairId id, Outbox outbox, TimeProvider time) : IUploadLine
{
    private static readonly UploadAnswer NoRight = UploadAnswer.Refusal(
        $"The broker does not allow the topics under {UploadTopics.Root}. Update the gateway, or the broker's rights.");

    private static readonly TimeSpan PieceAnsweredWithin = TimeSpan.FromSeconds(10);

    // Before some answers, the gateway reads its whole copy.
    private static readonly TimeSpan AnsweredWithin = TimeSpan.FromSeconds(60);

    // It also keeps pieces to an eighth of the messages a second that a gateway allows.
    private static readonly TimeSpan LeastYield = TimeSpan.FromMilliseconds(4);
    private static readonly TimeSpan LongestYield = TimeSpan.FromSeconds(1);

    private readonly CutOffGuard _guard = new(time);
    private volatile BrokerConnection? _latest;

    // The last on which a gateway was heard.
    private volatile BrokerConnection? _connection;
    private volatile Awaited? _awaited;
    private BrokerConnection? _subscribed;

    // From anywhere, so that a late answer to an earlier run is not taken for this one's.
    private long _number = Random.Shared.NextInt64(1, 1L << 50);

    public event Action? RecheckWanted;

    public bool HasGateway => _connection is { Dropped.IsCompleted: false };

    public long LargestPacketBytes => _connection?.LargestPacketBytes ?? long.MaxValue;

    public async Task YieldAsync(CancellationToken cancellation)
    {
        long startedAt = time.GetTimestamp();
        do
            await Task.Delay(LeastYield, time, cancellation);
        while (!outbox.IsEmpty && time.GetElapsedTime(startedAt) < LongestYield);
    }

    public async Task<UploadAnswer?> AskAsync(UploadRequest request, CancellationToken cancellation)
    {
        if (_connection is not { Dropped.IsCompleted: false } connection)
            return null;
        if (!_guard.MayTry)
            return NoRight;

        _number++;
        var awaited = new Awaited(_number);
        _awaited = awaited;
        try
        {
            await SendAsync(connection, request with { Number = awaited.Number });
        }
        catch (BrokerRefusalException)
        {
            return NoRight;
        }
        catch (Exception error) when (BrokerConnection.Failure(error) is not null || error is ObjectDisposedException)
        {
            _guard.NoteCutOff();
            return null;
        }

        TimeSpan patience = request is RecordingPiece ? PieceAnsweredWithin : AnsweredWithin;
        return await awaited.WaitAsync(connection, patience, time, cancellation);
    }

    /// <summary>The connection that receipts come by from now on.</summary>
    public void Use(BrokerConnection connection) => _latest = connection;

    /// <summary>Call it at each receipt.</summary>
    public void HearGateway()
    {
        if (_connection == _latest)
            return;

        _connection = _latest;
        Recheck();
    }

    public void Recheck() => RecheckWanted?.Invoke();

    public void Receive(ReadOnlySequence<byte> payload)
    {
        UploadAnswer? answer = UploadAnswer.TryParse(payload);
        if (answer?.Verdict == UploadVerdict.Recheck)
            Recheck();
        else if (answer is not null)
            _awaited?.Take(answer);
    }

    private async Task SendAsync(BrokerConnection connection, UploadRequest request)
    {
        string answers = UploadTopics.AnswersTo(id);
        if (_subscribed != connection)
            await connection.SubscribeAsync(answers, retainAsPublished: true, CancellationToken.None);
        _subscribed = connection;

        await connection.PublishAsync(UploadTopics.ToMqtt(id, request));
        _guard.NoteSuccess();
    }

    private sealed class Awaited(long number)
    {
        private readonly TaskCompletionSource<UploadAnswer?> _answer =
            new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long Number => number;

        public void Take(UploadAnswer answer)
        {
            if (answer.Number == number)
                _answer.TrySetResult(answer);
        }

        public async Task<UploadAnswer?> WaitAsync(
            BrokerConnection connection, TimeSpan patience, TimeProvider time, CancellationToken cancellation)
        {
            using ITimer limit =
                time.CreateTimer(_ => _answer.TrySetResult(null), null, patience, Timeout.InfiniteTimeSpan);
            Task<UploadAnswer?> answer = _answer.Task.WaitAsync(cancellation);
            return await Task.WhenAny(answer, connection.Dropped) == answer ? await answer : null;
        }
    }
}
