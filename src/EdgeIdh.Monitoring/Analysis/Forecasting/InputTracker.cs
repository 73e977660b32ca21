using EdgeIdh.Methods;
using EdgeIdh.Methods.Ring;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// Turns a session's observations, in order, into the inputs that a model names, and can put each in words.
/// </summary>
public sealed class InputTracker
{
    private readonly Evidence _allSources;
    private readonly ReadingInputs _readings;
    private readonly PressureInputs _pressure = new();
    private readonly Dictionary<Evidence, IRiskTracker> _methods;
    private readonly NamedValues _named;
    private readonly double[] _values;

    /// <param name="names">The inputs that are wanted, in the order that they are wanted in.</param>
    public InputTracker(IEnumerable<string> names, RingClassifier? classifier, MonitorSettings settings)
    {
        RiskCatalogue catalogue = settings.Methods.Risk;
        Inputs = [.. names.Select(name => catalogue.Find(name) ?? new RiskInput(name, Evidence.None))];
        _allSources = catalogue.AllSources;
        _readings = new ReadingInputs(settings.Forecast.CuffModel);
        _methods = catalogue.Methods
            .Where(method => Inputs.Any(input => input.Source == catalogue.SourceOf(method)))
            .ToDictionary(catalogue.SourceOf, method => method.RiskInputs!.Track(classifier));
        _named = catalogue.NewValues();
        _values = new double[Inputs.Count];
    }

    public IReadOnlyList<RiskInput> Inputs { get; }

    /// <summary>In the order of <see cref="Inputs"/>; NaN where unknown.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>The sources of which every wanted input is known.</summary>
    public Evidence Known { get; private set; }

    public void Step(in Observation now)
    {
        _readings.Update(now, _named);
        _pressure.Update(now, _named);
        foreach (IRiskTracker tracker in _methods.Values)
            tracker.Update(now.TimeS, now.Columns, _named);

        Known = _allSources;
        for (int i = 0; i < _values.Length; i++)
        {
            _values[i] = _named[Inputs[i].Name];
            if (!double.IsFinite(_values[i]))
                Known &= ~Inputs[i].Source;
        }
    }

    /// <summary>An input's present value, for a nurse.</summary>
    internal string Describe(RiskInput input)
    {
        double value = _named[input.Name];
        return input.Source switch
        {
            Evidence.None or Evidence.Readings => _readings.Describe(input.Name, value),
            Evidence.Pressure => _pressure.Describe(input.Name, value),
            _ => _methods[input.Source].Describe(input.Name, value),
        };
    }
}
