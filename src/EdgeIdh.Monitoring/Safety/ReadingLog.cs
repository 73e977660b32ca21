using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety;

/// <param name="Number">Its place in the session, from 1.</param>
internal sealed record LoggedReading(int Number, CuffReading Reading, CuffOverride? Override = null)
{
    public bool IsWithdrawn => Override == CuffOverride.Withdraw;

    public double SystolicMmHg => Reading.SystolicMmHg;

    /// <summary>The reading as it is published when no method has judged it.</summary>
    public CuffVerdict Unjudged()
    {
        string reason = IsWithdrawn ? "Withdrawn by the nurse." : "The cuff method is not running.";
        return new CuffVerdict(Reading, Verdict.Unchecked, reason) { Number = Number, Override = Override };
    }
}

/// <summary>
/// A session's cuff readings. Each stands until a nurse withdraws it. No method has a say, since a true collapse looks
/// exactly like an outlier.
/// </summary>
internal sealed class ReadingLog
{
    private readonly List<LoggedReading> _all = [];

    public IReadOnlyList<LoggedReading> All => _all;

    /// <summary>Those that have not been withdrawn, oldest first.</summary>
    public IReadOnlyList<LoggedReading> Standing { get; private set; } = [];

    public LoggedReading? Latest => Standing.Count > 0 ? Standing[^1] : null;

    /// <summary>The reading before the latest; the latest itself if it is the only one.</summary>
    public LoggedReading? Previous => Standing.Count > 1 ? Standing[^2] : Latest;

    /// <summary>The last one before dialysis, or else the first.</summary>
    public LoggedReading? PreDialysis { get; private set; }

    public LoggedReading Add(CuffReading reading)
    {
        _all.Add(new LoggedReading(_all.Count + 1, reading));
        Refresh();
        return _all[^1];
    }

    public LoggedReading Overrule(int number, CuffOverride decision)
    {
        _all[number - 1] = _all[number - 1] with { Override = decision };
        Refresh();
        return _all[number - 1];
    }

    private void Refresh()
    {
        LoggedReading[] standing = [.. _all.Where(logged => !logged.IsWithdrawn)];
        Standing = standing;
        PreDialysis = standing.LastOrDefault(logged => logged.Reading.TimeS <= 0) ?? standing.FirstOrDefault();
    }
}
