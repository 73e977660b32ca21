using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>One of a patient's earlier sessions.</summary>
/// <param name="Source">The chair's <c>source_kind</c>, or <c>imported</c>, which has no chair or session.</param>
public sealed record SessionSummary(
    DateTimeOffset Started, double LowestMmhg, double HighestMmhg, string? Source, string? Chair, string? Session)
{
    public double? WeightKg { get; init; }

    public double? TargetWeightKg { get; init; }

    public double? WeightAfterKg { get; init; }

    public double? UfGoalMl { get; init; }

    public double? UfRemovedMl { get; init; }

    /// <summary>As the machine, or its log, gave it.</summary>
    public double? UfMeanRateMlH { get; init; }

    /// <summary>Takes whichever of these it does not have yet.</summary>
    internal SessionSummary FilledFrom(Treatment treatment, double? meanRateMlH) => this with
    {
        WeightKg = WeightKg ?? treatment.WeightKg,
        TargetWeightKg = TargetWeightKg ?? treatment.TargetWeightKg,
        WeightAfterKg = WeightAfterKg ?? treatment.WeightAfterKg,
        UfGoalMl = UfGoalMl ?? treatment.UfGoalMl,
        UfRemovedMl = UfRemovedMl ?? treatment.UfRemovedMl,
        UfMeanRateMlH = UfMeanRateMlH ?? meanRateMlH,
    };
}

/// <summary>
/// A patient's history. It is summed up afresh from the stored readings, so no withdrawal, correction or erasure can
/// leave a stale copy.
/// </summary>
/// <param name="zone">The unit's, in which an imported table gives its dates.</param>
internal sealed class PastSessions(Connection db, TimeZoneInfo zone)
{
    public static readonly TimeSpan Oldest = TimeSpan.FromDays(PatientHistory.OldestDays);

    /// <summary>How far from its noon, UTC, a moment of some date can be, in any zone.</summary>
    public static readonly TimeSpan DateDoubt = TimeSpan.FromHours(26);

    /// <summary>What a chair is told for a session that starts at a time.</summary>
    /// <param name="sourceKind">The chair's.</param>
    public PatientHistory HistoryOf(Patient patient, DateTimeOffset start, string? sourceKind)
    {
        PastSession Aged(SessionSummary past)
        {
            double daysAgo = Math.Round(Math.Max(0, (start - past.Started).TotalDays), 3);
            return new PastSession(daysAgo, past.LowestMmhg, past.HighestMmhg);
        }

        List<SessionSummary> sessions = Before(patient, start, onlyReal: SourceKinds.IsReal(sourceKind));
        return new PatientHistory(patient.Code, sessions.Select(Aged));
    }

    /// <summary>Those of the 60 days before a time that have a reading, oldest first.</summary>
    public List<SessionSummary> Before(Patient patient, DateTimeOffset start, bool onlyReal)
    {
        List<SessionSummary> recorded = Recorded(patient, start, onlyReal);
        List<ImportedSession> imported = ImportTable.OfPatient(db, patient)
            .FindAll(session => session.Day >= start - Oldest && session.Day < start + DateDoubt);

        List<SessionSummary> all = [];
        foreach (SessionSummary session in recorded)
        {
            ImportedSession? twin = SourceKinds.IsReal(session.Source) ? FindTwin(session, imported) : null;
            all.Add(twin is null ? session : Merged(session, twin));
            imported.RemoveAll(each => each == twin);
        }

        return [.. all.Concat(imported.Select(SummaryOf)).OrderBy(session => session.Started)];
    }

    private static SessionSummary SummaryOf(ImportedSession session) =>
        new SessionSummary(session.Day, session.LowestMmHg, session.HighestMmHg, "imported", Chair: null, Session: null)
            .FilledFrom(session.Treatment, session.UfMeanRateMlH);

    /// <summary>The table may have a reading that nobody entered at the chair, and no low one must be lost.</summary>
    private static SessionSummary Merged(SessionSummary session, ImportedSession twin) =>
        session.FilledFrom(twin.Treatment, twin.UfMeanRateMlH) with
        {
            LowestMmhg = Math.Min(session.LowestMmhg, twin.LowestMmHg),
            HighestMmhg = Math.Max(session.HighestMmhg, twin.HighestMmHg),
        };

    /// <summary>The same two pressures give a session away, even if the gateway's zone is not the table's.</summary>
    private static bool HasSameReadings(SessionSummary session, ImportedSession imported) =>
        (session.Started - imported.Day).Duration() <= DateDoubt
        && session.LowestMmhg == imported.LowestMmHg
        && session.HighestMmhg == imported.HighestMmHg
        && session.LowestMmhg < session.HighestMmhg;

    /// <returns>The import of the same session, or null.</returns>
    private ImportedSession? FindTwin(SessionSummary session, List<ImportedSession> imported)
    {
        DateTime date = TimeZoneInfo.ConvertTime(session.Started, zone).Date;
        return imported.Find(each => each.Day.Date == date) ?? imported.Find(each => HasSameReadings(session, each));
    }

    private List<SessionSummary> Recorded(Patient patient, DateTimeOffset start, bool onlyReal)
    {
        List<SessionSummary> recorded = [];
        foreach (StoredSession session in SessionTable.OfPatientSince(db, patient, start - Oldest))
        {
            // One that is still running under the same code may be somebody else's, by a slip yet to be noticed.
            if (!session.IsOverAt(start) || session.PlausibleStart > start)
                continue;
            if (onlyReal && !SourceKinds.IsReal(session.SourceKind))
                continue;

            double[] mmHg = [.. StoredReadings.Standing(db, session.Id).Select(reading => reading.SystolicMmHg)];
            if (mmHg.Length == 0)
                continue;

            var summary = new SessionSummary(
                session.PlausibleStart, mmHg.Min(), mmHg.Max(),
                session.SourceKind, session.Chair.Chair, session.Session);
            StoredTreatment treatment = StoredTreatment.Of(db, session.Id);
            recorded.Add(summary.FilledFrom(treatment.Standing, treatment.Machine?.UfMeanRateMlH));
        }

        return recorded;
    }
}
