using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The ring method of Ansari 2017: four features of the pulse's shape, and a classifier's verdict on them.
/// </summary>
public sealed class RingMethod(IMethodHost host, RingSettings settings) : IMethod
{
    private const string ScoreColumn = "ring_score";
    private const string WarnsColumn = "ring_warns";

    private readonly RingAnalyser _analyser = new(host.Layout.RateHz, settings);
    private readonly RingRule? _rule = host.RingClassifier is { } classifier ? new RingRule(classifier) : null;
    private bool _hasRun;

    public static MethodDefinition Definition { get; } = new("ring", host => new RingMethod(host, host.Settings.Ring))
    {
        Needs = [Role.Ring],
        Columns = [.. RingFeatures.Columns, new(ScoreColumn), new(WarnsColumn)],
        RiskInputs = RingRisk.Inputs,
    };

    public (bool Ran, string Reason) Status => _hasRun
        ? (true, $"Ran on {host.Describe(Role.Ring)}.")
        : (false, $"{host.ChannelOf(Role.Ring).Name} never showed enough clean beats.");

    public void Push(Role role, ReadOnlySpan<double> samples) => _analyser.Push(samples);

    public void Add(Role role, Beat beat) => _analyser.Add(beat);

    public void Write(double timeS, NamedValues row)
    {
        if (!host.HasPulse(Role.Ring) || _analyser.FeaturesAt(timeS) is not { } features)
            return;

        _hasRun = true;
        features.WriteTo(row);
        if (_rule?.Step(timeS, features) is not { } verdict)
            return;

        row[ScoreColumn] = verdict.Score;
        row.SetFlag(WarnsColumn, verdict.Holds);
    }

    /// <summary>
    /// The present average and its fit, for display; null without a clean pulse. It changes no later result.
    /// </summary>
    public RingBeat? LatestBeat(double timeS, int points) =>
        host.HasPulse(Role.Ring) ? _analyser.LatestBeat(timeS, points) : null;
}
