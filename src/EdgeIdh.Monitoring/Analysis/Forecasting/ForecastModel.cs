using EdgeIdh.Methods.Ring;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <param name="Source">The recordings, or the simulator's seeds, in words.</param>
public sealed record TrainingSet(
    bool Simulated, string Source, int Patients, int Sessions, int SessionsWithFall, string Software);

/// <summary>
/// The risk at which each forecast is raised, chosen on the training patients for an equal rate of false ones.
/// </summary>
public sealed record Thresholds(double Risk, double CuffBaseline, double EstimateBaseline);

/// <summary>
/// A logistic regression for one set of sources. The log-odds are the intercept plus each weight × (input − its usual
/// value).
/// </summary>
/// <param name="Sources">By name: see <see cref="RiskCatalogue.NamesOf"/>.</param>
/// <param name="Weights">One for each of the model's inputs; never negative, and 0 outside its sources.</param>
public sealed record RiskFit(string Sources, double Intercept, double[] Weights);

/// <summary>
/// All that training learns. There is a fit for each set of sources that can be left, so that a lost sensor changes the
/// question asked and is never filled in with a guess.
/// </summary>
/// <param name="Inputs">By name, in any order. An input that it does not name plays no part.</param>
/// <param name="Usual">Each input's mean in training.</param>
public sealed record ForecastModel(
    int Version,
    TrainingSet TrainedOn,
    string[] Inputs,
    double[] Usual,
    Thresholds Thresholds,
    RiskFit[] Fits,
    RingClassifier? RingClassifier = null)
{
    public const int CurrentVersion = 2;
    public const double HorizonS = 1800;

    private static readonly Lazy<ForecastModel> BuiltIn = new(() => ModelFile.BuiltIn("default-model.json").Fused!);

    /// <summary>The model that ships in the executable. It was trained on the simulator.</summary>
    public static ForecastModel Default => BuiltIn.Value;

    public void Write(Stream stream) => ModelFile.Write(stream, this, ModelJson.Default.ForecastModel);

    /// <summary>Why it cannot be used, or null.</summary>
    internal string? Fault(RiskCatalogue catalogue)
    {
        string[] unknown = [.. Inputs.Where(name => catalogue.Find(name) is null)];
        if (unknown.Length > 0)
            return ModelFile.OtherInputs(unknown);

        bool isSound = Inputs.Distinct().Count() == Inputs.Length
            && AreFinite(Usual, Inputs.Length)
            && Thresholds.Risk is > 0 and <= 1
            && Fits.Length > 0
            && Fits.All(fit => IsSound(fit, catalogue))
            && (RingClassifier is null || IsSound(RingClassifier));
        return isSound ? null : ModelFile.Unsound;
    }

    private static bool AreFinite(double[]? values, int count) =>
        values?.Length == count && values.All(double.IsFinite);

    private static bool IsSound(RingClassifier ring) =>
        AreFinite(ring.Means, 4)
        && AreFinite(ring.Deviations, 4)
        && ring.Deviations.All(sd => sd > 0)
        && ring.Vectors.All(vector => AreFinite(vector, 5));

    private bool IsSound(RiskFit? fit, RiskCatalogue catalogue)
    {
        if (fit is null || !AreFinite(fit.Weights, Inputs.Length))
            return false;
        if (catalogue.SourcesNamed(fit.Sources) is not { } sources)
            return false;
        return Inputs.Where((_, i) => fit.Weights[i] != 0).All(name => catalogue.Find(name)!.IsIn(sources));
    }
}
