using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Signals;

namespace EdgeIdh.Research.Study;

/// <param name="Number">Its place among the patient's sessions, from 1.</param>
internal sealed record SessionRow(ReplayedSession Session, int Number);

/// <summary>One row for each session.</summary>
internal static class SessionsTable
{
    private const string CodeReplaced = "1 if the chair knew the patient by another code. "
        + "If that was a mistake, its cuff_risk may rest on the wrong history.";

    public static TableDefinition<SessionRow> Define(bool isIdentified)
    {
        TableDefinition<SessionRow> table = new TableDefinition<SessionRow>("sessions")
            .Number("number", row => row.Number, "Its place among the patient's sessions: by date, else as listed.")
            .Text("source_kind", row => KindOf(row.Session).Name(), "hardware, simulated or file.")
            .Text("signals", row => SignalsOf(row.Session), "The roles of its signals, with spaces between.")
            .Text("access", row => row.Session.Facts.Access.Name(), "fistula, graft, catheter or unknown.")
            .Number("duration_s", row => row.Session.DurationS, "Its length.")
            .Flag("blinded", row => row.Session.Study?.WasBlindThroughout ?? false, "1 if blinded throughout.")
            .Number("reading_every_s", row => row.Session.Study?.ReadingEveryS, "The study's time between readings.")
            .Flag("code_replaced", row => HasAnotherCode(row.Session), CodeReplaced)
            .Number("fall_s", row => row.Session.Labelled.FallS, "When the fall came that the labels speak of.");
        AddPressures(table);
        AddFluid(table);
        foreach (Role role in (Role[])[Role.Ring, Role.Ppg, Role.Ecg])
            table.Number($"usable_{role.Name()}_s", row => row.Session.Usable.SecondsOf(role), "Time of clean beats.");
        if (isIdentified)
            AddIdentifiers(table);
        return table;
    }

    private static void AddPressures(TableDefinition<SessionRow> table) => table
        .Number("readings", row => row.Session.Figures.Readings, "How many cuff readings stand.")
        .Number("first_mmhg", row => row.Session.Figures.FirstMmHg, "The reading before dialysis, or the first.")
        .Number("lowest_mmhg", row => row.Session.Figures.LowestMmHg, "The lowest systolic reading.")
        .Flag("nadir90", row => row.Session.Figures.Nadir90, "1 if one was under 90, or under 100 from 160 or more.")
        .Flag("fall20", row => row.Session.Figures.Fall20, "1 with a fall of 20 systolic, or of 10 in the mean.")
        .Flag("kdoqi", row => row.Session.Figures.Kdoqi, "1 with that fall and a symptom.");

    private static void AddFluid(TableDefinition<SessionRow> table) => table
        .Number("weight_kg", row => row.Session.Figures.WeightKg, "Before dialysis.")
        .Number("target_weight_kg", row => row.Session.Figures.TargetWeightKg, "The weight that was aimed for.")
        .Number("weight_after_kg", row => row.Session.Figures.WeightAfterKg, "After dialysis.")
        .Number("uf_goal_ml", row => row.Session.Figures.UfGoalMl, "The fluid that was to be removed.")
        .Number("uf_removed_ml", row => row.Session.Figures.UfRemovedMl, "The fluid that was removed.")
        .Number("saline_ml", row => row.Session.Figures.SalineMl, "The saline that was given.");

    private static void AddIdentifiers(TableDefinition<SessionRow> table) => table
        .Text("unit", row => row.Session.Header?.Unit, "Where it took place.")
        .Text("chair", row => row.Session.Header?.Chair, "The chair's id.")
        .Text("started", row => row.Session.Header?.Started is { } time ? Wire.Text(time) : null, "In UTC.");

    private static SourceKind KindOf(ReplayedSession session) => session.Header?.SourceKind ?? SourceKind.File;

    private static string SignalsOf(ReplayedSession session) =>
        string.Join(' ', session.Layout.Channels.Select(channel => channel.Role.Name()));

    private static bool HasAnotherCode(ReplayedSession session) =>
        session.Facts.PatientCode is { } own && session.Source.Row.Patient is { } listed && own != listed;
}
