namespace EdgeIdh.Monitoring.Safety.Dialysis;

/// <summary>
/// Learns how often a machine reports, and so when a report is overdue. Some do every few seconds, and some only with
/// each cuff reading. All the times here are our choice.
/// </summary>
internal sealed class ReportPace
{
    // A machine may send each of its values in a message of its own.
    private const double SameReportS = 2;
    private const int GapsKept = 12;
    private const double OverdueAfterGaps = 2.5;
    private const double ShortestWaitS = 60;
    private const double FirstWaitS = 1200;

    private readonly Queue<double> _gapsS = new(GapsKept);
    private double _reportBeganS = double.NaN;

    /// <summary>NaN until there is a report.</summary>
    public double LastS { get; private set; } = double.NaN;

    /// <summary>How long after one report the next is overdue.</summary>
    public double WaitS { get; private set; } = FirstWaitS;

    public bool IsOverdueAt(double timeS) => timeS - LastS > WaitS;

    /// <summary>Call it in time order.</summary>
    public void Hear(double timeS)
    {
        LastS = timeS;
        double gapS = timeS - _reportBeganS;
        if (gapS < SameReportS)
            return;

        _reportBeganS = timeS;
        if (double.IsNaN(gapS))
            return;

        if (_gapsS.Count == GapsKept)
            _gapsS.Dequeue();
        _gapsS.Enqueue(gapS);
        WaitS = Math.Max(ShortestWaitS, OverdueAfterGaps * UsualGapS());
    }

    /// <summary>The longest but one, so that neither a run of quick reports nor one outage sets the pace.</summary>
    private double UsualGapS() => _gapsS.OrderDescending().ElementAt(_gapsS.Count > 2 ? 1 : 0);
}
