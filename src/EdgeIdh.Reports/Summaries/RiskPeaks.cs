using EdgeIdh.Contracts;

namespace EdgeIdh.Reports.Summaries;

/// <summary>
/// Finds the row with the highest risk. Any stretch between two readings or corrections can later turn out to rest on a
/// slip, so each stretch keeps its own highest row.
/// </summary>
internal sealed class RiskPeaks(string column)
{
    private readonly List<Peak> _peaks = [];
    private bool _isNewStretch = true;

    public void EndStretch() => _isNewStretch = true;

    public void Add(double timeS, Field[] row, DateTimeOffset? time)
    {
        if (row.Number(column) is not { } risk)
            return;

        if (_isNewStretch)
            _peaks.Add(new Peak(new ValueAt(risk, timeS, time), row));
        else if (risk > _peaks[^1].Risk.Value)
            _peaks[^1] = new Peak(new ValueAt(risk, timeS, time), row);
        _isNewStretch = false;
    }

    public Peak? Highest(RiskGaps leftOut) =>
        _peaks.Where(peak => !leftOut.Contain(peak.Risk.TimeS)).MaxBy(peak => peak.Risk.Value);

    public sealed record Peak(ValueAt Risk, Field[] Row);
}
