using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.Nippg;

/// <summary>The normalised integrated PPG and its test for a fall in Laplacian noise, after Solem 2010.</summary>
public sealed class NippgMethod(IMethodHost host) : IMethod
{
    /// <summary>The pulse's size over the last minute, as a share of its size at the start.</summary>
    public const string LevelColumn = "nippg";

    /// <summary>
    /// The test statistic: 1 at rest, and the level after a lasting fall. It needs enough clean minutes.
    /// </summary>
    public const string GlrtColumn = "glrt";

    public const string WarnsColumn = "nippg_warns";

    private const double WarnsBelow = 0.6;
    private const double ShareWorthAReading = 0.5;

    // No automatic gain would let a pulse shrink this far, so such a fall is shown even where one is suspected.
    private const double ShownIfAutoScaledBelow = 0.65;

    // A step in the level disturbs the baseline for this long.
    private const int SettlesS = 5;
    private const int WindowS = 60;
    private const int LeastCleanS = 15;
    private const int RowsIn5Min = 5 * RecentRows.PerMinute;

    private readonly Detrender _detrender = new(host.Layout.RateHz);
    private readonly PpgGainCheck _gainCheck = new(host);
    private readonly History _sizeBySecond = new(2 * WindowS);

    // A clean second holds its own number plus one, so that an old mark never passes for a new one.
    private readonly History _cleanMarks = new(2 * WindowS);
    private readonly Recent<double> _sizes = new(RowsIn5Min);
    private Beat _previous;
    private long _knownSeconds;
    private double _cleanFromS;
    private double _startSize;
    private int _startRows;
    private bool _gaveLevel;

    // The sensor's gain, as a share of its first, and the second from which that holds.
    private double _gain = 1;
    private long _gainFromSecond;

    public static MethodDefinition Definition { get; } = new("nippg", host => new NippgMethod(host))
    {
        Needs = [Role.Ppg],
        NeedsFixedPpgGain = true,
        Columns = [new(LevelColumn), new(GlrtColumn), new(WarnsColumn)],
        RiskInputs = NippgRisk.Inputs,
    };

    public (bool Ran, string Reason) Status => (_gaveLevel, _gainCheck.LooksAutoScaled) switch
    {
        (false, true) => (false, PpgGainCheck.FoundAutoScaled),
        (false, false) => (false, $"{Source} never had the five clean minutes that set its start."),
        (true, true) => (true, $"Ran on {Source} only while its pulse was small, since it looks auto-scaled."),
        (true, false) => (true, $"Ran on {Source}, taken not to be auto-scaled.{ChangesNote}"),
    };

    public Sign? Sign { get; private set; }

    private string Source => host.Describe(Role.Ppg);

    private string ChangesNote => _gainFromSecond == 0
        ? ""
        : $" A change in the sensor's gain or fit began a new baseline at {_gainFromSecond - SettlesS} s.";

    private bool HasStart => _startRows == RowsIn5Min;

    public void Push(Role role, ReadOnlySpan<double> samples)
    {
        _gainCheck.Push(samples);
        while (_detrender.TryNext(ref samples, out long second, out double meanSize))
        {
            _sizeBySecond[second] = meanSize;
            _knownSeconds = second + 1;
        }
    }

    /// <summary>
    /// A second counts only well inside a run of good beats, since a jolt disturbs the baseline round it.
    /// </summary>
    public void Add(Role role, Beat beat)
    {
        // The level is carried across the change, so that a fall before it is not forgotten.
        if (_gainCheck.Add(beat) is { } change)
        {
            _gain *= change.Gain;
            _gainFromSecond = (long)change.UntilS + SettlesS;
        }

        if (!beat.IsGood || !_previous.IsGood || beat.TimeS - _previous.TimeS > Beat.LongestIntervalS)
            _cleanFromS = beat.TimeS + 1;
        long first = (long)Math.Ceiling(Math.Max(_cleanFromS, _previous.TimeS - 2));
        for (long second = first; second + 2 <= beat.TimeS; second++)
            _cleanMarks[second] = second + 1;
        _previous = beat;
    }

    /// <summary>It is unknown until five clean minutes have set the start, and while the pulse is lost.</summary>
    public void Write(double timeS, NamedValues row)
    {
        double size = host.HasPulse(Role.Ppg) ? SizeOverLastMinute() : double.NaN;
        _sizes.Add(size);
        Sign = null;
        if (!(size > 0))
            return;

        if (!HasStart)
        {
            _startSize += size / RowsIn5Min;
            _startRows++;
        }

        double level = size / _startSize;
        if (!HasStart || (_gainCheck.LooksAutoScaled && level >= ShownIfAutoScaledBelow))
            return;

        double glrt = Glrt();
        _gaveLevel = true;
        Sign = Methods.Sign.OfShrinking("finger pulse", level, ShareWorthAReading);
        row[LevelColumn] = level;
        row[GlrtColumn] = glrt;
        if (!double.IsNaN(glrt))
            row.SetFlag(WarnsColumn, glrt < WarnsBelow);
    }

    /// <summary>The mean over the clean seconds, at the sensor's first gain; NaN with too few.</summary>
    private double SizeOverLastMinute()
    {
        double total = 0;
        int cleanS = 0;
        for (long second = Math.Max(_gainFromSecond, _knownSeconds - WindowS); second < _knownSeconds; second++)
        {
            if (_cleanMarks[second] != second + 1)
                continue;

            total += _sizeBySecond[second];
            cleanS++;
        }

        return cleanS >= LeastCleanS ? total / cleanS / _gain : double.NaN;
    }

    /// <summary>
    /// In Laplacian noise the likeliest lower level is the median, and the log-likelihood ratio is a sum of distances.
    /// </summary>
    private double Glrt()
    {
        Span<double> levels = stackalloc double[RowsIn5Min];
        int count = 0;
        for (int i = 0; i < _sizes.Count; i++)
        {
            if (_sizes[i] > 0)
                levels[count++] = _sizes[i] / _startSize;
        }

        double lower = Math.Min(1, Statistics.MedianInPlace(levels[..count]));
        double gain = 0;
        foreach (double level in levels[..count])
            gain += Math.Abs(level - lower) - Math.Abs(level - 1);
        return count >= RowsIn5Min / 3 ? 1 + gain / count : double.NaN;
    }
}
