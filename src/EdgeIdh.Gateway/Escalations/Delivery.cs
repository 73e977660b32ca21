namespace EdgeIdh.Gateway.Escalations;

/// <summary>The tries at telling one receiver of one escalation. Only one is ever under way.</summary>
internal sealed class Delivery(TimeProvider time)
{
    private const double LongestPauseS = 15;

    private int _failures;
    private long _failedAt;
    private volatile bool _isDelivered;

    public Task Posting { get; set; } = Task.CompletedTask;

    /// <summary>A try has begun, in this run of the gateway or an earlier one.</summary>
    public bool WasTried { get; set; }

    public bool HasFailed => _failures > 0;

    public bool WantsTry => Posting.IsCompleted && !_isDelivered && (!HasFailed || HasPausedEnough);

    private bool HasPausedEnough =>
        time.GetElapsedTime(_failedAt).TotalSeconds >= Math.Min(LongestPauseS, Math.Pow(2, _failures - 1));

    public void Succeed() => _isDelivered = true;

    public void Fail()
    {
        _failedAt = time.GetTimestamp();
        _failures++;
    }
}
