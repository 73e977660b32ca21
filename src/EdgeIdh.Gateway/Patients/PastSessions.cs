using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Patients;

/// <summary>One of a patient's earlier sessions.</summary>
/// <param name="Source">The chair's <c>source_kind</c>, or <c>imported</c>, which has no chair or session.</param>
public sealed record RecentSession(
    DateTimeOffset Started, double LowestMmhg, double HighestMmhg, string? Source, string? Chair, string? Session)
{
    public double? WeightKg { get; init; }

    public double? TargetWeightKg { get; init; }

    public double? WeightAfterKg { get; init; }

    public double? UfGoalMl { get; init; }

    public double? UfRemovedMl { get; init; }

    public double? UfMeanRateMlH { get; init; }
}

/// <summary>The part of a patient's past that a chair is told.</summary>
/// <param name="zone">The unit's, in which an imported table gives its dates.</param>
internal sealed class PastSessions(Connection db, TimeZoneInfo zone)
{
    private static readonly TimeSpan Oldest = TimeSpan.FromDays(PatientHistory.OldestDays);

    /// <summary>What a chair is told for a session that starts at a time.</summary>
    /// <param name="sourceKind">The chair's.</param>
    public PatientHistory HistoryOf(Patient patient, DateTimeOffset start, string? sourceKind)
    {
        PastSession Aged(RecentSession past)
        {
            double daysAgo = Math.Round(Math.Max(0, (start - past.Started).TotalDays), 3);
            return new PastSession(daysAgo, past.LowestMmhg, past.HighestMmhg);
        }

        List<RecentSession> sessions = Before(patient, start, onlyReal: SourceKinds.IsReal(sourceKind));
        return new PatientHistory(patient.Code, sessions.Select(Aged));
    }

    /// <summary>Those of the 60 days before a time that have a reading, oldest first.</summary>
    public List<RecentSession> Before(Patient patient, DateTimeOffset start, bool onlyReal)
    {
        // A chair's clock may have been ahead, so the days have no end.
        var days = new Days(Days.DateOf(start - Oldest - SessionRecords.DateDoubt, zone), DateOnly.MaxValue);

        // One that is still running under the same code may be somebody else's, by a slip yet to be noticed.
        IEnumerable<RecentSession> sessions = new SessionRecords(db, zone, start)
            .On(days, patient.Unit, [patient.Code])
            .Where(session => session.IsOver && (session.IsReal || !onlyReal) && IsRecent(session, start))
            .Select(Describe)
            .OfType<RecentSession>();
        return [.. sessions.OrderBy(session => session.Started)];
    }

    private static bool IsRecent(SessionRecord session, DateTimeOffset start)
    {
        DateTimeOffset latest = session.Stored is null ? start + SessionRecords.DateDoubt : start;
        return StartOf(session) >= start - Oldest && StartOf(session) <= latest;
    }

    private static DateTimeOffset StartOf(SessionRecord session) => session.Stored?.PlausibleStart ?? session.Time;

    /// <returns>Null for one with no reading.</returns>
    private static RecentSession? Describe(SessionRecord session)
    {
        if (session.Summary is not SessionFigures { LowestMmHg: { } lowest, HighestMmHg: { } highest } figures)
            return null;

        return new RecentSession(StartOf(session), lowest, highest, session.SourceKind, session.Chair, session.Session)
        {
            WeightKg = figures.WeightKg,
            TargetWeightKg = figures.TargetWeightKg,
            WeightAfterKg = figures.WeightAfterKg,
            UfGoalMl = figures.UfGoalMl,
            UfRemovedMl = figures.UfRemovedMl,
            UfMeanRateMlH = figures.UfMeanRateMlH,
        };
    }
}
