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

    /// <summary>The last of those that stand.</summary>
    public LoggedReading? Latest { get; private set; }

    /// <summary>The one before it; the latest itself if it is the only one.</summary>
    public LoggedReading? Previous { get; private set; }

    /// <summary>The last one before dialysis, or else the first.</summary>
    public LoggedReading? PreDialysis { get; private set; }

    /// <summary>NaN if none stands.</summary>
    public double HighestMmHg { get; private set; } = double.NaN;

    public LoggedReading Add(CuffReading reading)
    {
        var logged = new LoggedReading(_all.Count + 1, reading);
        _all.Add(logged);
        Count(logged);
        return logged;
    }

    public LoggedReading Overrule(int number, CuffOverride decision)
    {
        _all[number - 1] = _all[number - 1] with { Override = decision };
        Latest = null;
        Previous = null;
        PreDialysis = null;
        HighestMmHg = double.NaN;
        foreach (LoggedReading logged in _all.Where(logged => !logged.IsWithdrawn))
            Count(logged);
        return _all[number - 1];
    }

    private void Count(LoggedReading standing)
    {
        Previous = Latest ?? standing;
        Latest = standing;
        if (PreDialysis is null || standing.Reading.TimeS <= 0)
            PreDialysis = standing;
        HighestMmHg = double.MaxNumber(HighestMmHg, standing.SystolicMmHg);
    }
}
