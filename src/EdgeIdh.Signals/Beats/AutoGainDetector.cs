namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Finds a PPG that a monitor has fitted to its screen. A probe's own signal is a small pulse on a large level that
/// wanders. A monitor takes the level away, holds the wave's mean in the middle of the screen, and sets its gain to
/// fill it.
/// </summary>
public sealed class AutoGainDetector
{
    private const int BeatsInGroup = 10;
    private const int Groups = 4;

    // These are shares of the pulse's height.
    private const double MostWander = 0.04;
    private const double LeastFoot = 0.12;

    private readonly Recent<double> _heights = new(Groups * BeatsInGroup);
    private readonly Recent<double> _feet = new(Groups * BeatsInGroup);
    private readonly Recent<double> _means = new(Groups);
    private Beat _previous;
    private int _beats;
    private double _area;
    private double _spanS;

    /// <summary>Once true, it stays so.</summary>
    public bool IsFound { get; private set; }

    public void Add(Beat beat)
    {
        double intervalS = beat.RiseS - _previous.RiseS;
        bool isWholeCycle = beat.IsGood && _previous.IsGood && double.IsFinite(beat.Size.Mean);
        _previous = beat;
        if (IsFound || !isWholeCycle)
            return;

        _heights.Add(beat.Size.Height);
        _feet.Add(beat.Size.Foot);
        _area += beat.Size.Mean * intervalS;
        _spanS += intervalS;
        _beats++;
        if (_beats % BeatsInGroup != 0)
            return;

        _means.Add(_area / _spanS);
        _area = 0;
        _spanS = 0;
        IsFound = _means.Count == Groups && IsCentred();
    }

    private bool IsCentred()
    {
        double height = _heights.Median();
        double foot = Math.Abs(_feet.Median());

        // A pulse that stands on zero has had its baseline subtracted, which leaves its size alone.
        if (foot < LeastFoot * height || foot > PulseSize.LightLevelHeights * height)
            return false;

        Span<double> means = stackalloc double[Groups];
        _means.CopyTo(means);
        return Math.Sqrt(Statistics.Variance(means)) < MostWander * height;
    }
}
