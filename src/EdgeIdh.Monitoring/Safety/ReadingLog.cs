using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety;

/// <param name="Number">Its place in the session, from 1.</param>
internal sealed record LoggedReading(int Number, CuffReading Reading, CuffOverride? Override = null)
{
    /// <summary>The number of the mistyped reading that it mends, if any.</summary>
    public int? Replaces { get; init; }

    /// <summary>Orders readings of one time. It is the number, or that of the reading that was first mended.</summary>
    public int Rank { get; init; } = Number;

    public (double TimeS, int Rank, int Number) Order => (Reading.TimeS, Rank, Number);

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
    private readonly List<LoggedReading> _standing = [];

    public IReadOnlyList<LoggedReading> All => _all;

    /// <summary>The latest by time of those that stand, whatever order they were entered in.</summary>
    public LoggedReading? Latest { get; private set; }

    /// <summary>The one before it; the latest itself if it is the only one.</summary>
    public LoggedReading? Previous { get; private set; }

    /// <summary>The last one before dialysis, or else the first.</summary>
    public LoggedReading? PreDialysis { get; private set; }

    /// <summary>NaN if none stands.</summary>
    public double HighestMmHg { get; private set; } = double.NaN;

    public LoggedReading this[int number] => _all[number - 1];

    /// <summary>Those that stand, by time.</summary>
    public IEnumerable<LoggedReading> NewestFirst()
    {
        for (int place = _standing.Count - 1; place >= 0; place--)
            yield return _standing[place];
    }

    /// <param name="replaces">The number of a mistyped reading, which the caller withdraws.</param>
    public LoggedReading Add(CuffReading reading, int? replaces = null)
    {
        int number = _all.Count + 1;
        var logged = new LoggedReading(number, reading)
        {
            Replaces = replaces,
            Rank = replaces is { } mended ? this[mended].Rank : number,
        };
        _all.Add(logged);
        if (Latest is null || logged.Order.CompareTo(Latest.Order) > 0)
            Count(logged);
        else
            Recount();
        return logged;
    }

    public LoggedReading Overrule(int number, CuffOverride decision)
    {
        _all[number - 1] = this[number] with { Override = decision };
        Recount();
        return this[number];
    }

    /// <summary>Null if there is a reading of that number.</summary>
    public string? WhyMissing(int number) =>
        number > _all.Count ? $"There is no reading {number}: this session has {_all.Count}." : null;

    /// <summary>Why a reading cannot be mended or put back, or null. One measurement must never stand twice.</summary>
    public string? WhyNotOpen(int number)
    {
        if (WhyMissing(number) is { } missing)
            return missing;

        int rank = this[number].Rank;
        return _all.Find(other => other.Rank == rank && other.Number != number && !other.IsWithdrawn) is { } standing
            ? $"Reading {standing.Number}, {standing.Reading}, stands in place of reading {number}. Correct that one."
            : null;
    }

    private void Recount()
    {
        _standing.Clear();
        Latest = null;
        Previous = null;
        PreDialysis = null;
        HighestMmHg = double.NaN;
        foreach (LoggedReading logged in _all.Where(logged => !logged.IsWithdrawn).OrderBy(logged => logged.Order))
            Count(logged);
    }

    private void Count(LoggedReading standing)
    {
        _standing.Add(standing);
        Previous = Latest ?? standing;
        Latest = standing;
        if (PreDialysis is null || standing.Reading.TimeS <= 0)
            PreDialysis = standing;
        HighestMmHg = double.MaxNumber(HighestMmHg, standing.SystolicMmHg);
    }
}
