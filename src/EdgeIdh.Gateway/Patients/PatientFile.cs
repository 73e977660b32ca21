using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Patients;

internal sealed record FiledReading(double TimeS, double SystolicMmhg, double? DiastolicMmhg);

/// <param name="Readings">Null if an earlier release imported it.</param>
internal sealed record FiledImport(DateOnly Date, SessionFigures Summary, FiledReading[]? Readings);

/// <param name="Events">As the chair sent them, withdrawn ones included.</param>
/// <param name="Amendments">Weights and fluid that were restated after the end, as <c>treatment</c> events.</param>
internal sealed record FiledSession(
    SessionView Session, List<RawJson> Events, List<RawJson> Amendments, List<AlarmEntry> AlarmLog);

/// <summary>All that the store has of one patient, but for the rows of features.</summary>
/// <param name="Settings">Newest first, so the first holds.</param>
internal sealed record PatientFile(
    int Version,
    string Unit,
    string PatientCode,
    List<SettingsChange> Settings,
    List<FiledSession> Sessions,
    List<FiledImport> ImportedSessions)
{
    /// <returns>Null if the unit has no such patient.</returns>
    public static PatientFile? Of(Connection db, Patient patient)
    {
        var file = new PatientFile(
            Version: 1,
            patient.Unit,
            patient.Code,
            PatientTable.Changes(db, patient).ConvertAll(SettingsChange.Of),
            SessionTable.OfPatient(db, patient).ConvertAll(session => Filed(db, session, patient.Code)),
            ImportTable.OfPatient(db, patient).ConvertAll(Filed));
        return file.Settings.Count + file.Sessions.Count + file.ImportedSessions.Count > 0 ? file : null;
    }

    public void WriteTo(Stream stream)
    {
        JsonSerializerOptions options = JsonStyle.NewOptions();
        options.WriteIndented = true;
        JsonSerializer.Serialize(stream, this, new PatientFileJson(options).PatientFile);
    }

    private static FiledSession Filed(Connection db, StoredSession session, string code) => new(
        SessionView.Of(db, [session])[0],
        MessageTable.EventPayloads(db, session.Id).ConvertAll(message => WithNoOtherCode(message.Payload, code)),
        TreatmentTable.Amendments(db, session.Id).ConvertAll(amendment => AsEvent(session, amendment)),
        AlarmLogTable.OfSession(db, session.Chair, session.Session));

    private static RawJson AsEvent(StoredSession session, StoredEvent amendment) =>
        new(Payloads.Numbered(session.Session, amendment.Key.Seq, amendment.Time, amendment.Event).Payload);

    private static FiledImport Filed(ImportedSession session) =>
        new(session.Date, session.Figures(), session.Readings?.Select(Filed).ToArray());

    private static FiledReading Filed(CuffReading reading) =>
        new(reading.TimeS, reading.SystolicMmHg, reading.DiastolicMmHg);

    /// <summary>A code that was corrected is another patient's, and has no place in this one's file.</summary>
    private static RawJson WithNoOtherCode(RawJson payload, string code) =>
        CodeMember.Blanked(payload, named => named != code) ?? payload;
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(PatientFile))]
internal sealed partial class PatientFileJson : JsonSerializerContext;
