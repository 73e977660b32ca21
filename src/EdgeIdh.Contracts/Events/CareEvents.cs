using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Events;

/// <summary>
/// A reading and its verdict, as <see cref="CuffVerdict"/> describes them. It comes again, with the same number, if a
/// nurse's word changes it.
/// </summary>
public sealed record CuffJudged(
    double TimeS,
    double SystolicMmHg,
    double? LineMmHg = null,
    Verdict Verdict = Verdict.Unchecked,
    int? Rule = null,
    double? Gradient = null,
    double? ResidualMmHg = null,
    double? R2 = null,
    double? EstimateMmHg = null,
    string Reason = "",
    double? DiastolicMmHg = null,
    [property: JsonPropertyName("reading")] int Number = 0,
    CuffOverride? Override = null) : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "cuff";

    // It follows "by", which a released table has last.
    [JsonPropertyOrder(2)]
    public double? PulseBpm { get; init; }

    /// <summary>A nurse has said that it was never measured, so no figure may count it.</summary>
    [JsonIgnore]
    public bool IsWithdrawn => Override == CuffOverride.Withdraw;

    internal override bool IsWhole => CuffReading.Impossibility(SystolicMmHg, diastolicMmHg: null) is null;

    public static CuffJudged Of(CuffVerdict verdict) => new(verdict.Reading.TimeS, verdict.Reading.SystolicMmHg)
    {
        DiastolicMmHg = verdict.Reading.DiastolicMmHg,
        PulseBpm = verdict.Reading.PulseBpm,
        Number = verdict.Number,
        Verdict = verdict.Verdict,
        Reason = verdict.Reason,
        Rule = verdict.Rule,
        Override = verdict.Override,
        LineMmHg = Known(verdict.LineMmHg),
        Gradient = Known(verdict.Gradient),
        ResidualMmHg = Known(verdict.ResidualMmHg),
        R2 = Known(verdict.R2),
        EstimateMmHg = Known(verdict.EstimateMmHg),
    };

    public CuffReading ToReading() => new(TimeS, SystolicMmHg, DiastolicMmHg) { PulseBpm = PulseBpm };

    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}

/// <summary>Something that a nurse noted. It comes again, with the same number, if it is withdrawn.</summary>
public abstract record CareNote(double TimeS, string Type) : SessionEvent(TimeS, Type)
{
    /// <summary>Its place among the session's notes, from 1; 0 from a chair that does not number them.</summary>
    public int Number { get; init; }

    /// <summary>It was wrong, so no figure may count it.</summary>
    public bool Withdrawn { get; init; }
}

public sealed record ActionNoted(double TimeS, NurseAction Action, string? Note, double? VolumeMl)
    : CareNote(TimeS, TypeName)
{
    internal const string TypeName = "action";

    [JsonIgnore]
    public bool IsSaline => Action == NurseAction.Saline;
}
