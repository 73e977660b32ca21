using EdgeIdh.Methods;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// A set of sources of evidence, each of which is there or not as a whole. A <see cref="RiskCatalogue"/> gives each
/// method one of the higher bits. Files hold sources by name, never by bit.
/// </summary>
[Flags]
public enum Evidence
{
    None = 0,

    /// <summary>Cuff readings alone, which are no method and give no risk by themselves.</summary>
    Readings = 1,

    /// <summary>Continuous pressure: measured at each beat, or else the cuff method's estimate.</summary>
    Pressure = 2,
}

/// <summary>One input of the fused risk. Each is turned so that more is worse.</summary>
/// <param name="Source">None for an input that is always known.</param>
public sealed record RiskInput(string Name, Evidence Source)
{
    public string ShareColumn { get; } = $"share_{Name}";

    public bool IsIn(Evidence sources) => (Source & ~sources) == 0;
}

/// <summary>Every input that a model may name: the forecast's own, and those that the methods offer.</summary>
public sealed class RiskCatalogue
{
    private const string Separator = ", ";

    // What a model of version 2 means by "all", whatever has been added since.
    private const string AllOfVersion2 = "readings, pressure, ring, nippg, feedback";

    // Each source's place is its bit.
    private readonly string[] _sources;
    private readonly NamedValues _blank;

    internal RiskCatalogue(IEnumerable<MethodDefinition> methods)
    {
        Methods = [.. methods.Where(method => method.RiskInputs is not null)];
        _sources = ["readings", "pressure", .. Methods.Select(method => method.Name)];
        Inputs =
        [
            new(ReadingInputs.SessionHours, Evidence.None),
            .. ReadingInputs.OfThisSession.Select(name => new RiskInput(name, Evidence.Readings)),
            .. PressureInputs.Names.Select(name => new RiskInput(name, Evidence.Pressure)),
            .. Methods.SelectMany(
                method => method.RiskInputs!.Names, (method, name) => new RiskInput(name, SourceOf(method))),
            new(ReadingInputs.CuffRisk, Evidence.Readings),
        ];
        _blank = new NamedValues(Inputs.Select(input => input.Name));
    }

    public IReadOnlyList<RiskInput> Inputs { get; }

    public Evidence AllSources => (Evidence)((1 << _sources.Length) - 1);

    /// <summary>Those that offer inputs.</summary>
    internal IReadOnlyList<MethodDefinition> Methods { get; }

    /// <summary>Null for one that this version does not have.</summary>
    public RiskInput? Find(string name) => Inputs.FirstOrDefault(input => input.Name == name);

    /// <summary>Sources as a model file names them.</summary>
    public string NamesOf(Evidence sources)
    {
        string names = string.Join(Separator, _sources.Where((_, bit) => sources.HasFlag((Evidence)(1 << bit))));
        return names == AllOfVersion2 ? "all" : names;
    }

    /// <summary>The reverse; null if this version does not have one of them.</summary>
    public Evidence? SourcesNamed(string names)
    {
        Evidence sources = Evidence.None;
        foreach (string name in (names == "all" ? AllOfVersion2 : names).Split(',', StringSplitOptions.TrimEntries))
        {
            int bit = Array.IndexOf(_sources, name);
            if (bit < 0)
                return null;
            sources |= (Evidence)(1 << bit);
        }

        return sources;
    }

    internal Evidence SourceOf(MethodDefinition method) => (Evidence)(1 << Array.IndexOf(_sources, method.Name));

    /// <summary>A number for each input, all unknown.</summary>
    internal NamedValues NewValues() => _blank.Copy();
}
