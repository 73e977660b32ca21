namespace EdgeIdh.Signals.Beats;

/// <summary>One heartbeat, as one signal saw it.</summary>
/// <param name="TimeS">The R peak of an ECG, or the systolic peak of a pulse.</param>
/// <param name="RiseS">The pulse's steepest rise; the R peak of an ECG.</param>
/// <param name="Peak">The signal's value at the peak, in its own unit.</param>
/// <param name="Quality">From 0 to 1: how surely this is a whole, undistorted beat.</param>
public readonly record struct Beat(double TimeS, double RiseS, double Peak, double Quality)
{
    public const double GoodQuality = 0.5;

    /// <summary>A moving hand makes waves that pass for good pulses, but seldom any as good as this.</summary>
    internal const double ExcellentQuality = 0.75;

    /// <summary>Beats further apart than this are not neighbours: 30 a minute, with room for variation.</summary>
    public const double LongestIntervalS = 2.4;

    public bool IsGood => Quality >= GoodQuality;

    /// <summary>Of an ECG's beat only the height is known.</summary>
    public PulseSize Size { get; init; }
}

/// <summary>Where a pulse lies in its signal, in the signal's unit.</summary>
/// <param name="Foot">The level from which it rises.</param>
/// <param name="Mean">The signal's mean since the beat before; NaN if that is no neighbour.</param>
public readonly record struct PulseSize(double Height, double Foot, double Mean)
{
    /// <summary>A PPG whose foot is this many heights from zero still has the light level that the probe saw.</summary>
    internal const double LightLevelHeights = 7;
}
