using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A patient's own settings, under their published names.</summary>
internal sealed record SettingsView(double? LimitMmhg = null, string? Access = null, double? TargetWeightKg = null)
{
    public static SettingsView Of(PatientSettings own) => new(own.LimitMmHg, own.Access?.Name(), own.TargetWeightKg);
}

/// <summary>A time that they were restated, and who did it.</summary>
internal sealed record SettingsChange(
    DateTimeOffset Time, string? By, double? LimitMmhg, string? Access, double? TargetWeightKg)
{
    public static SettingsChange Of(SettingsRow row) =>
        new(row.Time, row.By, row.Settings.LimitMmHg, row.Settings.Access?.Name(), row.Settings.TargetWeightKg);
}

internal sealed record RecentLow(DateOnly Date, double? LowestMmhg, bool? Nadir90);

/// <summary>A line of the list of patients.</summary>
/// <param name="Simulated">None of their sessions is real, and the figures are of those that are not.</param>
/// <param name="RecentFalls">Those of the recent sessions that met Nadir90/100.</param>
/// <param name="Frequent">At least two of them did, and at least 30%.</param>
/// <param name="Recent">Their last ten within 60 days that have a reading, oldest first.</param>
internal sealed record PatientView(
    string PatientCode,
    DateOnly? LastSession,
    bool Simulated,
    int RecentSessions,
    int RecentFalls,
    bool? Frequent,
    IReadOnlyList<RecentLow> Recent,
    double? LimitMmhg,
    string? Access,
    double? TargetWeightKg);

/// <summary>All that a patient's page shows.</summary>
/// <param name="Figures">Of the sessions that count, as for a unit.</param>
/// <param name="Sessions">Every one of those days, oldest first.</param>
/// <param name="Changes">Newest first.</param>
internal sealed record PatientRecord(
    PatientView Patient,
    DateOnly From,
    DateOnly To,
    string TimeZone,
    QualityFigures Figures,
    IReadOnlyList<SessionRecord> Sessions,
    IReadOnlyList<SettingsChange> Changes);
