using System.Text.Json.Serialization;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>A weighted sum of inputs.</summary>
public sealed record CuffFit(double Intercept, double[] Weights)
{
    /// <summary>Inputs beyond the last weight are passed over.</summary>
    public double Apply(ReadOnlySpan<double> inputs)
    {
        double sum = Intercept;
        for (int i = 0; i < Weights.Length; i++)
            sum += Weights[i] * inputs[i];
        return sum;
    }

    public override string ToString() => $"{Intercept} {string.Join(' ', Weights)}";
}

/// <summary>The chance, at a cuff reading, of one under the patient's limit within 75 minutes.</summary>
/// <param name="Kind">Tells its file from that of a <see cref="ForecastModel"/>.</param>
/// <param name="Credit">Whose data it was fitted to, and under what licence.</param>
/// <param name="Threshold">The risk from which the next reading is asked for early.</param>
public sealed record CuffModel(
    int Version, string Kind, TrainingSet TrainedOn, string? Credit, string[] Inputs, double Threshold)
{
    public const int CurrentVersion = 2;
    public const string KindName = "cuff_risk";
    public const double HorizonS = 4500;

    private static readonly Lazy<CuffModel> BuiltIn = new(() => ModelFile.BuiltIn("default-cuff-model.json").Cuff!);

    /// <summary>The model that ships in the executable. It was fitted to real sessions.</summary>
    public static CuffModel Default => BuiltIn.Value;

    /// <summary>Gives the logarithm of the outlook's median, over <see cref="CuffInputs.OrdinaryMmHg"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CuffFit? Level { get; init; }

    /// <summary>Gives the logarithm of the outlook's spread.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CuffFit? Spread { get; init; }

    /// <summary>Only in version 1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CuffFit? WithoutHistory { get; init; }

    /// <summary>Only in version 1, and there only if its table had enough falls in sessions with a history.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CuffFit? WithHistory { get; init; }

    private bool IsVersion1 => Version == 1;

    /// <summary>
    /// A risk over another horizon, if a fall is as likely in each minute. Tables cannot show better: nurses measure
    /// sooner when they are worried, so readings that are close together differ as much as those an hour apart.
    /// </summary>
    public static double OverHorizon(double risk, double horizonS) =>
        horizonS == HorizonS ? risk : 1 - Math.Pow(1 - risk, horizonS / HorizonS);

    /// <summary>The facts under the limit that this model speaks of.</summary>
    public CuffFacts AsJudged(in CuffFacts facts) => IsVersion1 ? facts.AtUsualLimit() : facts;

    /// <summary>Null for version 1, which has none.</summary>
    public CuffOutlook? Outlook(in CuffFacts facts)
    {
        if (IsVersion1)
            return null;

        Span<double> ofLevel = stackalloc double[CuffInputs.LevelCount];
        Span<double> ofSpread = stackalloc double[CuffInputs.SpreadCount];
        CuffInputs.OfLevel(facts, ofLevel);
        CuffInputs.OfSpread(facts, ofSpread);
        double lowestMmHg = CuffInputs.OrdinaryMmHg * Math.Exp(Level!.Apply(ofLevel));
        return new CuffOutlook(lowestMmHg, Spread: Math.Exp(Spread!.Apply(ofSpread)));
    }

    /// <summary>NaN before the first reading.</summary>
    public double Risk(in CuffFacts facts) =>
        Outlook(facts)?.ChanceUnder(facts.LimitMmHg) ?? 1 / (1 + Math.Exp(-LogOdds(facts)));

    public double LogOdds(in CuffFacts facts)
    {
        if (IsVersion1)
            return CuffModelVersion1.LogOdds(WithoutHistory!, WithHistory, facts);

        double risk = Risk(facts);
        return Math.Log(risk / (1 - risk));
    }

    /// <summary>The risk over another horizon than 75 minutes.</summary>
    public double ChanceUnderLimit(in CuffFacts facts, double horizonS) => OverHorizon(Risk(facts), horizonS);

    public void Write(Stream stream) => ModelFile.Write(stream, this, ModelJson.Default.CuffModel);

    /// <summary>Why it cannot be used, or null.</summary>
    internal string? Fault()
    {
        IReadOnlyList<string> expected = IsVersion1 ? CuffModelVersion1.InputNames : CuffInputs.Names;
        if (!Inputs.SequenceEqual(expected))
        {
            IEnumerable<string> odd = Inputs.Except(expected).Concat(expected.Except(Inputs));
            return ModelFile.OtherInputs(odd.DefaultIfEmpty("their order differs"));
        }

        return Threshold is > 0 and <= 1 && HasSoundFits() ? null : ModelFile.Unsound;
    }

    private static bool IsSound(CuffFit? fit, int inputs, double largest) =>
        fit?.Weights.Length == inputs && fit.Weights.Append(fit.Intercept).All(number => Math.Abs(number) < largest);

    private bool HasSoundFits()
    {
        if (IsVersion1)
        {
            return IsSound(WithoutHistory, CuffModelVersion1.InputsWithoutHistory, largest: 1e6)
                && (WithHistory is null || IsSound(WithHistory, Inputs.Length, largest: 1e6));
        }

        // These are exponents, and larger ones would overflow.
        return IsSound(Level, CuffInputs.LevelCount, largest: 20)
            && IsSound(Spread, CuffInputs.SpreadCount, largest: 20);
    }
}
