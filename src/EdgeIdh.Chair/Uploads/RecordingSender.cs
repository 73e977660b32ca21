using EdgeIdh.Chair.Storage;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Uploads;

/// <summary>Runs an <see cref="UploadRound"/> whenever there may be news, and says what stands in its way.</summary>
internal sealed partial class RecordingSender(CardSessions card, IUploadLine line, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan RoundEvery = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);

    // A refusal may have cost a whole upload, so the pause after each doubles from this.
    private static readonly TimeSpan FirstRetryOfRefusal = TimeSpan.FromSeconds(10);

    // How long a chair that is about to exit waits for a gateway's first answer, and for each one after that.
    private static readonly TimeSpan FirstAnswerWithin = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan NextAnswerWithin = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private readonly UploadRound _round = new(card, line, time, logger);
    private CancellationTokenSource? _current;
    private bool _isRoundOwed = true;
    private long _owedSince = time.GetTimestamp();
    private TimeSpan _retryOfRefusal = FirstRetryOfRefusal;
    private int _silencesInRow;

    /// <summary>Why recordings are not reaching the gateway, or null.</summary>
    public string? Trouble { get; private set; }

    /// <inheritdoc cref="UploadRound.Waiting"/>
    public int? Waiting => _round.Waiting;

    /// <summary>A gateway is taking recordings, or may be about to.</summary>
    public bool IsWorthWaitingFor
    {
        get
        {
            long answeredAt = _round.AnsweredAt;
            lock (_lock)
            {
                TimeSpan silence = time.GetElapsedTime(Math.Max(answeredAt, _owedSince));
                bool isAwaitingFirst = line.HasGateway && silence < FirstAnswerWithin;
                return _isRoundOwed && (answeredAt == 0 ? isAwaitingFirst : silence < NextAnswerWithin);
            }
        }
    }

    /// <summary>Begins a new round at once. An upload that it breaks off is taken up again. It never waits.</summary>
    public void Recheck()
    {
        lock (_lock)
        {
            _isRoundOwed = true;
            _owedSince = time.GetTimestamp();
            _ = _current?.CancelAsync();
        }
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        line.RecheckWanted += Recheck;
        while (!cancellation.IsCancellationRequested)
        {
            using var current = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            SetCurrent(current);
            try
            {
                TimeSpan rest = await RunRoundAsync(current.Token);
                await Task.Delay(rest, time, current.Token);
            }
            catch (OperationCanceledException)
            {
                // There is news, or the chair is stopping.
            }

            SetCurrent(null);
        }
    }

    private void SetCurrent(CancellationTokenSource? current)
    {
        lock (_lock)
            _current = current;
    }

    /// <returns>How long until the next.</returns>
    private async Task<TimeSpan> RunRoundAsync(CancellationToken cancellation)
    {
        UploadAnswer? outcome;
        try
        {
            outcome = await RunRoundInTurnAsync(cancellation);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            outcome = UploadAnswer.Refusal($"The chair cannot go through its card ({error.Message.TrimEnd('.')}).");
        }

        if (outcome is null)
            return AfterSilence();

        _silencesInRow = 0;
        if (outcome.Verdict is UploadVerdict.Busy or UploadVerdict.Missing)
            return RetryAfter;

        lock (_lock)
            _isRoundOwed = cancellation.IsCancellationRequested;
        return outcome.Verdict == UploadVerdict.Kept ? AfterSuccess() : AfterRefusal(outcome.Reason);
    }

    /// <summary>While other chairs have their turn, it repeats its offer, and not its queries.</summary>
    private async Task<UploadAnswer?> RunRoundInTurnAsync(CancellationToken cancellation)
    {
        long begunAt = time.GetTimestamp();
        UploadAnswer? outcome = await _round.RunAsync(cancellation);
        while (outcome?.Verdict == UploadVerdict.Busy && time.GetElapsedTime(begunAt) < RoundEvery)
        {
            _silencesInRow = 0;
            await Task.Delay(RetryAfter, time, cancellation);
            outcome = await _round.SendMissingAsync(cancellation);
        }

        return outcome;
    }

    private TimeSpan AfterSuccess()
    {
        Trouble = null;
        _retryOfRefusal = FirstRetryOfRefusal;
        return RoundEvery;
    }

    private TimeSpan AfterRefusal(string? reason)
    {
        Report(reason ?? "The gateway refuses them.");
        TimeSpan rest = _retryOfRefusal;
        _retryOfRefusal = 2 * rest < RoundEvery ? 2 * rest : RoundEvery;
        return rest;
    }

    /// <summary>With no gateway there is nothing to do until one is heard, and that begins a round.</summary>
    private TimeSpan AfterSilence()
    {
        const int SilencesToReport = 3;

        if (!line.HasGateway)
            return RoundEvery;

        _silencesInRow++;
        if (_silencesInRow >= SilencesToReport)
            Report("The gateway does not answer for them. Update it, or check the broker's rights and limits.");
        return RetryAfter;
    }

    private void Report(string reason)
    {
        string trouble = $"Its recordings are not reaching the gateway. {reason}";
        if (trouble != Trouble)
            LogTrouble(logger, reason);
        Trouble = trouble;
    }

    [LoggerMessage(LogLevel.Warning, "Recordings stay on the card for now. {Reason}")]
    private static partial void LogTrouble(ILogger logger, string reason);
}
