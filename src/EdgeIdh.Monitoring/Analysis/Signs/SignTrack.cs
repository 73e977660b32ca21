using EdgeIdh.Methods;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Analysis.Signs;

/// <summary>One sign through a session: its past strengths, and how far it wanders in this patient today.</summary>
internal sealed class SignTrack
{
    public const double LastingOverS = 180;

    private const double PresentOverS = 30;
    private const double AwayAfterS = 120;
    private const double WanderStepS = 300;
    private const int WanderMinutes = 90;

    // The wander that is assumed gives way to the one that is seen over this many minutes.
    private const double AssumedWander = 0.3;
    private const double MinutesToLearn = 30;
    private const double DeviationsPerMedian = 1.48;

    private readonly Recent<double> _changes = new(WanderMinutes);
    private double _knownAtS = double.NegativeInfinity;

    public RowHistory Strengths { get; } = new();

    /// <summary>Null while the sign is unknown.</summary>
    public string? Reason { get; private set; }

    /// <summary>The strength over the last half minute; NaN while it is unknown.</summary>
    public double Present { get; private set; } = double.NaN;

    /// <summary>The same over the last three minutes.</summary>
    public double Lasting { get; private set; } = double.NaN;

    /// <summary>The deviation of its change in five minutes. It rests on a median, which one fall hardly moves.</summary>
    public double Wander { get; private set; } = AssumedWander;

    /// <summary>When it was first known, or last came back after minutes away.</summary>
    public double ReturnedS { get; private set; } = double.NegativeInfinity;

    /// <summary>Call at every row.</summary>
    public void Add(double timeS, Sign? sign)
    {
        Sign? known = double.IsFinite(sign?.Strength ?? double.NaN) ? sign : null;
        if (known is not null)
        {
            ReturnedS = timeS - _knownAtS > AwayAfterS ? timeS : ReturnedS;
            _knownAtS = timeS;
        }

        Strengths.Add(timeS, known?.Strength ?? double.NaN);
        Reason = known?.Reason;
        Present = Strengths.Lately(PresentOverS);
        Lasting = Strengths.Lately(LastingOverS);
        if (timeS % 60 == 0)
            LearnWander(Present - Strengths.Mean(timeS - WanderStepS, PresentOverS));
    }

    private void LearnWander(double change)
    {
        if (double.IsNaN(change))
            return;

        _changes.Add(Math.Abs(change));
        double learnt = Math.Min(1, _changes.Count / MinutesToLearn);
        Wander = double.Lerp(AssumedWander, DeviationsPerMedian * _changes.Median(), learnt);
    }
}
