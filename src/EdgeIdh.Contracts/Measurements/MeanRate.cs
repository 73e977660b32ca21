namespace EdgeIdh.Contracts.Measurements;

/// <summary>
/// The mean of an ultrafiltration rate that holds from one report to the next. A pause counts; the wait before the
/// first fluid and after the last does not.
/// </summary>
public sealed class MeanRate
{
    /// <summary>From here up, units count a rate as high (Kramer, AJKD 68:522).</summary>
    public const double HighMlKgH = 13;

    private double? _beganS;
    private double _lastS;
    private double _rateMlH;

    /// <summary>What the rates add up to. It is no measurement of the fluid removed.</summary>
    public double VolumeMl { get; private set; }

    public double DurationS { get; private set; }

    /// <summary>Null over less than ten minutes, which say little of a treatment.</summary>
    public static double? Of(double volumeMl, double durationS) =>
        durationS < 600 ? null : Math.Max(0, 3600 * volumeMl / durationS);

    /// <summary>Call it in time order.</summary>
    public void Add(double timeS, double rateMlH)
    {
        if (_rateMlH > 0)
        {
            _beganS ??= _lastS;
            VolumeMl += _rateMlH * (timeS - _lastS) / 3600;
            DurationS = timeS - _beganS.Value;
        }

        _lastS = timeS;
        _rateMlH = rateMlH;
    }
}
