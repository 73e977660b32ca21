using EdgeIdh.Contracts;
using EdgeIdh.Methods.Ring;

namespace EdgeIdh.Monitoring.Forecasting;

/// <param name="Source">The recordings, or the simulator's seeds, in words.</param>
public sealed record TrainingSet(bool Simulated, string Source, int Patients, int Sessions, int SessionsWithFall, string Software);

/// <summary>The risk at which each forecast is raised, chosen on the training patients for an equal rate of false ones.</summary>
public sealed record Thresholds(double Risk, double CuffBaseline, double EstimateBaseline);

/// <summary>A logistic regression for one set of sources. The log-odds are the intercept plus each weight × (input − its usual value).</summary>
/// <param name="Weights">By <see cref="RiskInput"/>; never negative, and 0 outside its sources.</param>
public sealed record RiskFit(Evidence Sources, double Intercept, double[] Weights);

/// <summary>
/// All that training learns. There is a fit for each set of sources that can be left, so that a lost sensor changes the
/// question asked and is never filled in with a guess.
/// </summary>
/// <param name="Inputs">Their names, so that a model for other inputs is refused.</param>
/// <param name="Usual">Each input's mean in training.</param>
public sealed record ForecastModel(
    int Version, TrainingSet TrainedOn, string[] Inputs, double[] Usual, Thresholds Thresholds, RiskFit[] Fits, RingClassifier? RingClassifier = null)
{
    /// <summary>Version 1 had every input but the last, <c>cuff_risk</c>.</summary>
    public const int CurrentVersion = 2;
    public const double HorizonS = 1800;

    private static readonly Lazy<ForecastModel> BuiltIn = new(() => ModelFile.BuiltIn("default-model.json").Fused!);

    /// <summary>The model that ships in the executable. It was trained on the simulator.</summary>
    public static ForecastModel Default => BuiltIn.Value;

    public static string[] InputNames => [.. RiskInputs.All.Select(input => input.Name())];

    public void Write(Stream stream) => ModelFile.Write(stream, this, ModelJson.Default.ForecastModel);

    /// <summary>The fit that uses most of the sources that are there, and no other. Null if there is none.</summary>
    public RiskFit? FitFor(Evidence known)
    {
        RiskFit? best = null;
        foreach (RiskFit fit in Fits)
            best = (fit.Sources & ~known) == 0 && Rank(fit) > Rank(best) ? fit : best;
        return best;

        // Of fits with as many sources, the one with continuous pressure knows most.
        static int Rank(RiskFit? fit) => fit is null ? -1 : 2 * int.PopCount((int)fit.Sources) + (fit.Sources.HasFlag(Evidence.Pressure) ? 1 : 0);
    }

    /// <summary>The same, if it draws on a method. Cuff readings alone give no fused risk.</summary>
    public RiskFit? FusedFit(Evidence known) => FitFor(known) is { Sources: not Evidence.Readings } fit ? fit : null;

    /// <summary>What an input adds to the log-odds.</summary>
    public double Push(RiskFit fit, ReadOnlySpan<double> values, int input) =>
        input >= Inputs.Length || fit.Weights[input] == 0 ? 0 : fit.Weights[input] * (values[input] - Usual[input]);

    public double Risk(RiskFit fit, ReadOnlySpan<double> values)
    {
        double logOdds = fit.Intercept;
        for (int i = 0; i < values.Length; i++)
            logOdds += Push(fit, values, i);
        return 1 / (1 + Math.Exp(-logOdds));
    }

    internal string? Fault()
    {
        static bool Are(double[]? values, int count) => values?.Length == count && values.All(double.IsFinite);

        if (ModelFile.OtherInputs(Inputs, Version == 1 ? InputNames[..(int)RiskInput.CuffRisk] : InputNames) is { } otherInputs)
            return otherInputs;

        bool sound = Are(Usual, Inputs.Length) && Fits.Length > 0 && Thresholds.Risk is > 0 and <= 1
            && Fits.All(fit => Are(fit?.Weights, Inputs.Length) && fit!.Weights.Index().All(weight => weight.Item == 0 || ((RiskInput)weight.Index).IsIn(fit.Sources)))
            && (RingClassifier is not { } ring || (Are(ring.Means, 4) && Are(ring.Deviations, 4) && ring.Deviations.All(sd => sd > 0) && ring.Vectors.All(vector => Are(vector, 5))));
        return sound ? null : ModelFile.Unsound;
    }
}
