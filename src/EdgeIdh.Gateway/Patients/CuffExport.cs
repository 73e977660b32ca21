using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Patients;

/// <summary>Writes a unit's real sessions that are over and have a code, as a cuff table.</summary>
internal static class CuffExport
{
    /// <returns>How many sessions it has.</returns>
    public static int Write(
        Connection db, string unit, DateTimeOffset now, Stream stream, CancellationToken cancellation)
    {
        Field[] columns = RowOf(code: "", started: default, reading: default, new SessionFigures());
        using var table = new CsvWriter(stream, columns);
        int count = 0;
        foreach (StoredSession session in SessionTable.WithCodes(db, unit))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!session.IsOverAt(now) || !SourceKinds.IsReal(session.SourceKind))
                continue;

            CuffReading[] readings = StoredReadings.Standing(db, session.Id);
            if (readings.Length == 0)
                continue;

            SessionFigures figures = SummaryTable.Of(db, [session])[0].Figures ?? SessionStory.Figures(db, session);
            foreach (CuffReading reading in readings)
                table.Write(RowOf(session.PatientCode!, session.PlausibleStart, reading, figures));
            count++;
        }

        return count;
    }

    /// <summary>The totals have names of their own, so that no reader takes them for running values.</summary>
    private static Field[] RowOf(string code, DateTimeOffset started, CuffReading reading, SessionFigures figures) =>
    [
        new("patient", code),
        new("session", Wire.Text(started)),
        new("time_s", reading.TimeS),
        new("systolic_mmhg", reading.SystolicMmHg),
        new("diastolic_mmhg", reading.DiastolicMmHg),
        new("pulse_bpm", reading.PulseBpm),
        new("weight_kg", figures.WeightKg),
        new("target_weight_kg", figures.TargetWeightKg),
        new("weight_after_kg", figures.WeightAfterKg),
        new("uf_goal_ml", figures.UfGoalMl),
        new("final_uf_removed_ml", figures.UfRemovedMl),
        new("mean_uf_rate_ml_h", figures.UfMeanRateMlH),
    ];
}
