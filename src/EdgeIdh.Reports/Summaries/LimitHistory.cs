namespace EdgeIdh.Reports.Summaries;

/// <summary>The patient's limit through a session. The first one known also holds for the moments before it.</summary>
internal sealed class LimitHistory
{
    private readonly List<(double FromS, double MmHg)> _changes = [];

    /// <summary>Give them in time order.</summary>
    public void Add(double timeS, double limitMmHg)
    {
        if (_changes.Count == 0 || _changes[^1].MmHg != limitMmHg)
            _changes.Add((timeS, limitMmHg));
    }

    /// <returns>Null if the session has stated none.</returns>
    public double? At(double timeS)
    {
        int index = _changes.Count - 1;
        while (index > 0 && _changes[index].FromS > timeS)
            index--;
        return index < 0 ? null : _changes[index].MmHg;
    }

    /// <summary>For how long, within a period, the limit was above a pressure.</summary>
    public double SecondsAbove(double mmHg, Period period)
    {
        double totalS = 0;
        for (int i = 0; i < _changes.Count; i++)
        {
            double fromS = i == 0 ? period.FromS : Math.Max(period.FromS, _changes[i].FromS);
            double toS = i + 1 < _changes.Count ? Math.Min(period.ToS, _changes[i + 1].FromS) : period.ToS;
            if (mmHg < _changes[i].MmHg && toS > fromS)
                totalS += toS - fromS;
        }

        return totalS;
    }

    public double? HighestDuring(Period period) => _changes
        .Where(change => period.Contains(change.FromS))
        .Select(change => (double?)change.MmHg)
        .Append(At(period.FromS))
        .Max();
}
