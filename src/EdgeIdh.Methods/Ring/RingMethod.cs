using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The ring method of Ansari 2017: four features of the pulse's shape, and a classifier's verdict on them. Beside
/// them runs our own sign, which needs no training.
/// </summary>
public sealed class RingMethod(IMethodHost host, RingSettings settings) : IMethod
{
    private const string ScoreColumn = "ring_score";
    private const string WarnsColumn = "ring_warns";
    private const string SignColumn = "ring_sign";

    private readonly RingCycles _cycles = new(host.Layout.RateHz);
    private readonly RingAnalyser _analyser = new(settings);
    private readonly RingSign _sign = new();
    private readonly RingRule? _rule = host.RingClassifier is { } classifier ? new RingRule(classifier) : null;
    private RingLookAhead? _lookAhead;
    private bool _hasRun;

    public static MethodDefinition Definition { get; } = new("ring", host => new RingMethod(host, host.Settings.Ring))
    {
        Needs = [Role.Ring],
        Columns = [.. RingFeatures.Columns, new(ScoreColumn), new(WarnsColumn), new(SignColumn) { Decimals = 3 }],
        RiskInputs = RingRisk.Inputs,
    };

    public (bool Ran, string Reason) Status => _hasRun
        ? (true, $"Ran on {host.Describe(Role.Ring)}.")
        : (false, $"{host.ChannelOf(Role.Ring).Name} never showed enough clean beats.");

    public Sign? Sign { get; private set; }

    public void Push(Role role, ReadOnlySpan<double> samples) => _cycles.Push(samples);

    public void Add(Role role, Beat beat)
    {
        if (_cycles.Close(beat) is not { } cycle)
            return;

        Analyse(cycle);
        _sign.Add(cycle);
    }

    /// <summary>Call before the first sample.</summary>
    public RingLookAhead StartLookAhead() => _lookAhead = new RingLookAhead(host.Layout, settings);

    public void Write(double timeS, NamedValues row)
    {
        Sign = host.HasPulse(Role.Ring) ? _sign.At(timeS) : null;
        row[SignColumn] = Sign?.Strength ?? double.NaN;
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

    private void Analyse(in RingCycle cycle)
    {
        if (_lookAhead is not null && _lookAhead.TryTake(cycle, out RingFit fit))
        {
            _analyser.Follow(cycle, fit);
            return;
        }

        _lookAhead = null;
        _analyser.Add(cycle);
    }
}
