using EdgeIdh.Methods;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.MedianHybrid;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>Applies a model to one session, row by row, at a chair and in an evaluation alike.</summary>
public sealed class RiskScorer
{
    private const double LeastShareToName = 0.12;
    private const int MostNamed = 3;

    private readonly ForecastModel _model;
    private readonly RiskCatalogue _catalogue;
    private readonly InputTracker _inputs;
    private readonly UsableFit[] _bestFirst;
    private readonly Evidence _mayAlarmIfMeasured;
    private readonly Evidence _mayAlarmIfEstimated;

    // The fit that gives the fused risk at the latest row.
    private UsableFit? _fused;

    public RiskScorer(ForecastModel model, MonitorSettings settings)
    {
        _model = model;
        _catalogue = settings.Methods.Risk;
        _inputs = new InputTracker(model.Inputs, model.RingClassifier, settings);
        _bestFirst = [.. model.Fits.Select(IfUsable).OfType<UsableFit>().OrderByDescending(fit => fit.Rank)];
        _mayAlarmIfMeasured = SourcesThatMayAlarm(settings, pressureFrom: MedianHybridMethod.Definition);
        _mayAlarmIfEstimated = SourcesThatMayAlarm(settings, pressureFrom: CuffMethod.Definition);
    }

    /// <summary>
    /// The risk from every source that is known and may alarm. Cuff readings alone give none: it is then NaN.
    /// </summary>
    public double FusedRisk => RiskBy(_fused);

    public void Step(in Observation now)
    {
        _inputs.Step(now);
        UsableFit? best = BestFit(now.HasMeasuredPressure ? _mayAlarmIfMeasured : _mayAlarmIfEstimated);
        _fused = best?.Sources == Evidence.Readings ? null : best;
    }

    /// <summary>The risk from those of some sources that are known, or NaN.</summary>
    public double RiskFrom(Evidence sources) => RiskBy(BestFit(sources));

    /// <summary>Each input's share of what raises the fused risk above the usual; NaN for those not used.</summary>
    internal NamedValues Shares()
    {
        NamedValues shares = _catalogue.NewValues();
        double total = 0;
        for (int i = 0; i < _inputs.Inputs.Count; i++)
        {
            RiskInput input = _inputs.Inputs[i];
            if (!input.IsIn(_fused!.Sources) || double.IsNaN(_inputs.Values[i]))
                continue;

            double push = Math.Max(0, LogOddsAdded(_fused.Fit, i));
            shares[input.Name] = push;
            total += push;
        }

        foreach (ref double share in shares.Values)
            share = total > 0 ? share / total : share;
        return shares;
    }

    /// <summary>The inputs with the largest shares, as a sentence.</summary>
    internal string Explain(NamedValues shares)
    {
        string[] phrases =
        [
            .. _inputs.Inputs
                .Where(input => shares[input.Name] >= LeastShareToName)
                .OrderByDescending(input => shares[input.Name])
                .Take(MostNamed)
                .Select(_inputs.Describe),
        ];
        string evidence = phrases.Length > 0 ? string.Join("; ", phrases) : "several small signs together";
        return $"{char.ToUpperInvariant(evidence[0])}{evidence[1..]}.";
    }

    private static Evidence SourcesThatMayAlarm(MonitorSettings settings, MethodDefinition pressureFrom)
    {
        bool MayAlarm(MethodDefinition method) => settings.RoleOf(method.Name) == MethodRole.Alarm;

        Evidence sources = MayAlarm(pressureFrom) ? Evidence.Readings | Evidence.Pressure : Evidence.Readings;
        foreach (MethodDefinition method in settings.Methods.Risk.Methods.Where(MayAlarm))
            sources |= settings.Methods.Risk.SourceOf(method);
        return sources;
    }

    /// <summary>
    /// A later version's recording may hold a model with inputs that this one lacks. The other fits still serve.
    /// </summary>
    private UsableFit? IfUsable(RiskFit fit)
    {
        bool lacksAnInput = _model.Inputs.Where((name, i) => fit.Weights[i] != 0 && _catalogue.Find(name) is null).Any();
        return !lacksAnInput && _catalogue.SourcesNamed(fit.Sources) is { } sources ? new UsableFit(fit, sources) : null;
    }

    /// <summary>The fit that uses most of some sources that are known, and no other.</summary>
    private UsableFit? BestFit(Evidence sources)
    {
        Evidence missing = ~(sources & _inputs.Known);
        foreach (UsableFit fit in _bestFirst)
        {
            if ((fit.Sources & missing) == 0)
                return fit;
        }

        return null;
    }

    private double RiskBy(UsableFit? usable)
    {
        if (usable is null)
            return double.NaN;

        double logOdds = usable.Fit.Intercept;
        for (int i = 0; i < _model.Inputs.Length; i++)
            logOdds += LogOddsAdded(usable.Fit, i);
        return 1 / (1 + Math.Exp(-logOdds));
    }

    private double LogOddsAdded(RiskFit fit, int input) =>
        fit.Weights[input] == 0 ? 0 : fit.Weights[input] * (_inputs.Values[input] - _model.Usual[input]);

    private sealed record UsableFit(RiskFit Fit, Evidence Sources)
    {
        /// <summary>Of fits with as many sources, the one with continuous pressure knows most.</summary>
        public int Rank => 2 * int.PopCount((int)Sources) + (Sources.HasFlag(Evidence.Pressure) ? 1 : 0);
    }
}
