namespace EdgeIdh.Reports.Summaries;

/// <summary>A series' figures and its plot, gathered from the same values.</summary>
internal sealed class SeriesTally
{
    private const double GapS = 2.5 * FeatureRows.EveryS;

    private (double TimeS, double Value) _lowest = (double.NaN, double.PositiveInfinity);
    private (double TimeS, double Value) _highest = (double.NaN, double.NegativeInfinity);
    private double? _firstAboveZeroS;
    private int _aboveZero;

    public Envelope Plot { get; } = new(GapS);

    public int Count { get; private set; }

    public ValueAt Lowest => new(_lowest.Value, _lowest.TimeS);

    /// <summary>An unknown value is passed over.</summary>
    public void Add(double timeS, double value)
    {
        if (!double.IsFinite(value))
            return;

        Plot.Add(timeS, value);
        Count++;
        if (value < _lowest.Value)
            _lowest = (timeS, value);
        if (value > _highest.Value)
            _highest = (timeS, value);
        if (value > 0)
        {
            _firstAboveZeroS ??= timeS;
            _aboveZero++;
        }
    }

    /// <param name="rows">All of the session's.</param>
    public ColumnSummary Summarise(int rows) => new(
        Coverage: (double)Count / rows,
        Lowest,
        Highest: new ValueAt(_highest.Value, _highest.TimeS),
        _firstAboveZeroS,
        AboveZeroS: _aboveZero * FeatureRows.EveryS);
}

/// <summary>How many of a signal's beats were clean: in all, and minute by minute.</summary>
internal sealed class BeatTally
{
    private const double MinuteS = 60;

    private readonly Envelope _cleanShares = new(gapS: 2 * MinuteS);
    private double _lastS;
    private int _beatsInMinute;
    private int _cleanInMinute;

    public long Beats { get; private set; }

    public long Clean { get; private set; }

    public void Add(double timeS, bool isClean)
    {
        if (Math.Floor(timeS / MinuteS) != Math.Floor(_lastS / MinuteS))
            EndMinute();

        _lastS = timeS;
        _beatsInMinute++;
        Beats++;
        if (isClean)
        {
            _cleanInMinute++;
            Clean++;
        }
    }

    /// <summary>Call it after the last beat.</summary>
    public Envelope CleanShareByMinute()
    {
        EndMinute();
        return _cleanShares;
    }

    private void EndMinute()
    {
        _cleanShares.Add(_lastS, (double)_cleanInMinute / _beatsInMinute);
        _beatsInMinute = 0;
        _cleanInMinute = 0;
    }
}
