namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// A logistic regression on the first of <see cref="CuffFacts.InputNames"/>, as many as it has weights.
/// </summary>
public sealed record CuffFit(double Intercept, double[] Weights);

/// <summary>The chance, at a cuff reading, of one under 90 within 75 minutes.</summary>
/// <param name="Kind">Tells its file from that of a <see cref="ForecastModel"/>.</param>
/// <param name="Credit">Whose data it was fitted to, and under what licence.</param>
/// <param name="Threshold">The risk from which the next reading is asked for early.</param>
/// <param name="WithHistory">Null if the table had too few falls in sessions with a history.</param>
public sealed record CuffModel(
    int Version,
    string Kind,
    TrainingSet TrainedOn,
    string? Credit,
    string[] Inputs,
    double Threshold,
    CuffFit WithoutHistory,
    CuffFit? WithHistory)
{
    public const int CurrentVersion = 1;
    public const int InputsWithoutHistory = 2;
    public const string KindName = "cuff_risk";
    public const double LowMmHg = 90;
    public const double HorizonS = 4500;

    private static readonly Lazy<CuffModel> BuiltIn = new(() => ModelFile.BuiltIn("default-cuff-model.json").Cuff!);

    /// <summary>The model that ships in the executable. It was fitted to real sessions.</summary>
    public static CuffModel Default => BuiltIn.Value;

    /// <summary>NaN before the first reading.</summary>
    public double LogOdds(in CuffFacts facts)
    {
        CuffFit fit = facts.PastSessions > 0 ? WithHistory ?? WithoutHistory : WithoutHistory;
        double logOdds = fit.Intercept;
        for (int i = 0; i < fit.Weights.Length; i++)
            logOdds += fit.Weights[i] * facts.Input(i);
        return logOdds;
    }

    public double Risk(in CuffFacts facts) => 1 / (1 + Math.Exp(-LogOdds(facts)));

    public void Write(Stream stream) => ModelFile.Write(stream, this, ModelJson.Default.CuffModel);

    /// <summary>Why it cannot be used, or null.</summary>
    internal string? Fault()
    {
        IReadOnlyList<string> expected = CuffFacts.InputNames;
        if (!Inputs.SequenceEqual(expected))
        {
            IEnumerable<string> odd = Inputs.Except(expected).Concat(expected.Except(Inputs));
            return ModelFile.OtherInputs(odd.DefaultIfEmpty("their order differs"));
        }

        bool isSound = Threshold is > 0 and <= 1
            && IsSound(WithoutHistory, InputsWithoutHistory)
            && (WithHistory is null || IsSound(WithHistory, Inputs.Length));
        return isSound ? null : ModelFile.Unsound;
    }

    private static bool IsSound(CuffFit fit, int inputs) =>
        fit.Weights.Length == inputs && fit.Weights.Append(fit.Intercept).All(number => Math.Abs(number) < 1e6);
}
