using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// One value for each row of the last three hours, NaN where it was unknown. It is read by session time, since a cuff
/// reading may be entered well after it was taken.
/// </summary>
internal sealed class RowHistory
{
    private const double KeptS = 3 * 3600;

    private readonly Recent<double> _values = new((int)(KeptS / FeatureRow.EveryS));

    /// <summary>The time of the newest row.</summary>
    public double TimeS { get; private set; }

    /// <summary>Call at every row.</summary>
    public void Add(double timeS, double value)
    {
        TimeS = timeS;
        _values.Add(value);
    }

    /// <summary>The mean of the known values in a stretch of time; NaN if there are none.</summary>
    public double Mean(double endingAtS, double overS)
    {
        double newestAge = Math.Round((TimeS - endingAtS) / FeatureRow.EveryS);
        double endAge = Math.Min(_values.Count, newestAge + overS / FeatureRow.EveryS);
        return _values.MeanOfKnown((int)Math.Clamp(newestAge, 0, _values.Count), (int)Math.Ceiling(endAge)).Mean;
    }

    /// <summary>The mean of the last few seconds; NaN if the newest value is unknown.</summary>
    public double Lately(double overS) =>
        _values.Count == 0 || double.IsNaN(_values[0]) ? double.NaN : Mean(TimeS, overS);
}
