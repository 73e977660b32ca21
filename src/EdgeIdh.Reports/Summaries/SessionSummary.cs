using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>
/// What a session amounts to. Every figure that a page or a table states of a session comes from here. None counts a
/// withdrawn reading, the alarm that it raised, or a risk that was worked out from it. Null means unknown.
/// </summary>
public sealed record SessionSummary
{
    public string? PatientCode { get; init; }

    public AccessType? Access { get; init; }

    /// <summary>What a unit lists and counts.</summary>
    public required SessionFigures Figures { get; init; }

    public required CuffSummary Cuff { get; init; }

    public required FluidSummary Fluid { get; init; }

    public required IReadOnlyList<SymptomAt> Symptoms { get; init; }

    /// <summary>Null where single beats were not seen: there were none, or this is made from stored messages.</summary>
    public BeatSummary? Beats { get; init; }

    /// <summary>Beat pressures were measured, whether or not <see cref="Beats"/> knows them.</summary>
    public bool MeasuredBeats { get; init; }

    public required AlarmCount LowPressureAlarms { get; init; }

    public required AlarmCount ForecastAlarms { get; init; }

    /// <summary>How long before the first low pressure alarm a forecast of it was raised, if one was.</summary>
    public double? WarnedBeforeS { get; init; }

    /// <summary>The fused risk's.</summary>
    public ValueAt? HighestRisk { get; init; }

    public ValueAt? HighestCuffRisk { get; init; }

    public required RiskGaps RiskLeftOut { get; init; }

    /// <summary>The session ran for a time under another patient's code.</summary>
    public bool CodeWasCorrected { get; init; }

    public int MessagesLost { get; init; }

    /// <summary>The features that had a value, but for the risks, by their published names.</summary>
    public required IReadOnlyDictionary<string, ColumnSummary> Columns { get; init; }

    public required IReadOnlyList<SignalSummary> Signals { get; init; }
}

/// <param name="TimeS">Into the session.</param>
/// <param name="Time">By the chair's clock, if a chair sent it.</param>
public sealed record Moment(double TimeS, DateTimeOffset? Time);

public sealed record ValueAt(double Value, double TimeS, DateTimeOffset? Time = null);

public sealed record ReadingAt(
    [property: JsonPropertyName("systolic_mmhg")] double SystolicMmHg,
    [property: JsonPropertyName("diastolic_mmhg")] double? DiastolicMmHg,
    double TimeS,
    DateTimeOffset? Time);

/// <param name="First">The last one before dialysis or, failing that, the first.</param>
/// <param name="UnderLimit">By the limit at each one's time.</param>
/// <param name="MeanErrorMmHg">How far the estimate was from the accepted readings.</param>
public sealed record CuffSummary(
    int Count,
    int Accepted,
    int Rejected,
    int? UnderLimit,
    ReadingAt? First,
    ReadingAt? Lowest,
    [property: JsonPropertyName("mean_error_mmhg")] double? MeanErrorMmHg);

/// <summary>The systolic pressures of single beats.</summary>
public sealed record BeatSummary(int Count, int? UnderLimit, ValueAt Lowest);

/// <param name="Count">An alarm counts once from when it is raised until it clears.</param>
public sealed record AlarmCount(int Count, Moment? First);

/// <summary>When the risks that the chair gave were not about this patient as they really were.</summary>
public sealed record RiskGaps(IReadOnlyList<Period> WithdrawnReading, IReadOnlyList<Period> AnotherPatient)
{
    public bool Contain(double timeS) =>
        WithdrawnReading.Concat(AnotherPatient).Any(period => period.Contains(timeS));
}

/// <param name="Coverage">The share of the rows in which it had a value.</param>
/// <param name="FirstAboveZeroS">For a column of 0 and 1, when its rule first held.</param>
/// <param name="AboveZeroS">And for how long in all.</param>
public sealed record ColumnSummary(
    double Coverage, ValueAt Lowest, ValueAt Highest, double? FirstAboveZeroS, double AboveZeroS);

/// <summary>The beats that were found in one signal.</summary>
public sealed record SignalSummary(string Role, long Beats, long Clean);
