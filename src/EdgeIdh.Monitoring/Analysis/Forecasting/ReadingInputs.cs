using EdgeIdh.Methods;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>The fused risk's inputs that need only the clock, the cuff's readings and the patient's history.</summary>
internal sealed class ReadingInputs(CuffModel cuffModel)
{
    public const string SessionHours = "session_hours";

    /// <summary>Its log-odds at the latest reading.</summary>
    public const string CuffRisk = "cuff_risk";

    private const string Nearness = "cuff_nearness";
    private const string FallFromStart = "cuff_fall_from_start";
    private const string LastFall = "cuff_last_fall";
    private const string Age = "cuff_age";

    private Observation _now;

    public static IReadOnlyList<string> OfThisSession { get; } = [Nearness, FallFromStart, LastFall, Age];

    public void Update(in Observation now, NamedValues inputs)
    {
        _now = now;
        inputs[SessionHours] = Math.Min(5, now.TimeS / 3600);
        inputs[Nearness] = now.Nearness(now.CuffMmHg);
        inputs[FallFromStart] = 1 - now.CuffMmHg / now.FirstCuffMmHg;
        inputs[LastFall] = Math.Clamp(now.PreviousCuffMmHg - now.CuffMmHg, 0, 40);
        inputs[Age] = Math.Min(1, (now.TimeS - Math.Max(0, now.CuffTimeS)) / 3600);
        inputs[CuffRisk] = cuffModel.LogOdds(now.CuffFacts);
    }

    /// <summary>An input's present value, for a nurse.</summary>
    public string Describe(string input, double value) => input switch
    {
        SessionHours => $"{_now.TimeS / 60:0} min into the session",
        Nearness => $"last cuff reading {_now.CuffMmHg:0}",
        FallFromStart => $"cuff reading {100 * value:0}% under the first",
        LastFall => $"cuff reading down {value:0} from the one before",
        Age => $"no cuff reading for {60 * value:0} min",
        _ => DescribeCuffRisk(),
    };

    private string DescribeCuffRisk()
    {
        CuffFacts facts = cuffModel.AsJudged(_now.CuffFacts);
        return facts.Past.Falls > 0
            ? facts.DescribePast()
            : $"cuff readings give a {100 * cuffModel.Risk(facts):0}% chance of one under {facts.LimitMmHg:0.#}";
    }
}
