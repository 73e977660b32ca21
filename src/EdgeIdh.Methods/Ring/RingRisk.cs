namespace EdgeIdh.Methods.Ring;

/// <summary>What the pulse's shape offers the fused risk.</summary>
internal sealed class RingRisk(RingClassifier? classifier) : IRiskTracker
{
    private const string Score = "ring_score";
    private const string ReflectionsFaded = "reflections_faded";

    // A patient with almost no reflections to begin with has none to lose.
    private const double LeastReflections = 0.02;

    // The score is worked out anew, since training stores rows before it has a classifier.
    private readonly RingRule? _rule = classifier is null ? null : new RingRule(classifier);
    private readonly RecentRows _reflections = new(StartingLevel.Minutes);
    private readonly StartingLevel _start = new();

    public static RiskInputs Inputs { get; } = new([Score, ReflectionsFaded], classifier => new RingRisk(classifier));

    public void Update(double timeS, NamedValues row, NamedValues inputs)
    {
        RingFeatures? features = RingFeatures.From(row);
        inputs[Score] = Math.Clamp(_rule?.Step(timeS, features)?.Score ?? double.NaN, -3, 3);

        double reflections = features?.Third + features?.Fourth ?? double.NaN;
        _reflections.Add(reflections);
        _start.Add(reflections);
        double start = _start.Mean;
        inputs[ReflectionsFaded] = Math.Clamp((start - _reflections.Mean()) / Math.Max(LeastReflections, start), 0, 1);
    }

    public string Describe(string input, double value) => input == Score
        ? "pulse shape like those before a fall"
        : $"pulse reflections down to {100 * (1 - value):0}% of the start";
}
