using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>How sessions are parted into those to fit on and those to score.</summary>
public enum Split
{
    /// <summary>Each patient is scored by a model that was fitted without them.</summary>
    Patient,

    /// <summary>Fitted on the first 60% of each patient's sessions, and scored on the rest.</summary>
    Time,
}

/// <summary>What is asked of an evaluation, be it of recordings or of a cuff table.</summary>
public sealed record EvaluationRequest(string OutPath, Labelling Labelling)
{
    /// <summary>Null to score the model in the settings as it is.</summary>
    public Split? Refit { get; init; }

    public bool ShuffleLabels { get; init; }

    /// <summary>The methods that are each put on trial.</summary>
    public IReadOnlyList<string> Without { get; init; } = [];

    public int Shuffles { get; init; } = PairedTest.UsualShuffles;

    /// <summary>A table of a researcher's own scores.</summary>
    public string? ScoresPath { get; init; }

    public TableOptions Tables { get; init; } = new();

    public bool SkipBadRows { get; init; }
}

/// <summary>The settings that an evaluation ran with, so that it can be repeated.</summary>
/// <param name="Roles">By method; empty for a cuff table.</param>
public sealed record EvaluationSettings(
    EndPoint EndPoint,
    double HorizonS,
    InterventionRule Interventions,
    Split? Refit,
    int CuffModelVersion,
    IReadOnlyDictionary<string, string> Roles)
{
    internal Labelling Labelling => new(EndPoint, HorizonS, Interventions);

    internal static EvaluationSettings OfRecordings(EvaluationRequest request, MonitorSettings settings)
    {
        var roles = settings.Methods.All.ToDictionary(each => each.Name, each => settings.RoleOf(each.Name).Name());
        return Of(request, settings.Forecast.CuffModel.Version, roles);
    }

    internal static EvaluationSettings OfTable(EvaluationRequest request, MonitorSettings settings) =>
        Of(request, request.Refit is null ? settings.Forecast.CuffModel.Version : CuffModel.CurrentVersion, []);

    private static EvaluationSettings Of(
        EvaluationRequest request, int cuffModelVersion, Dictionary<string, string> roles)
    {
        (EndPoint endPoint, double horizonS, InterventionRule interventions) = request.Labelling;
        return new EvaluationSettings(endPoint, horizonS, interventions, request.Refit, cuffModelVersion, roles);
    }
}
