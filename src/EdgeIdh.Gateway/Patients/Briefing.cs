using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>What a chair is told of a patient along with their code: their history, and their own settings.</summary>
internal sealed class Briefing(Connection db, string unit, TimeZoneInfo zone)
{
    /// <summary>A history that the sender gave stays.</summary>
    /// <param name="start">The session's.</param>
    /// <param name="sourceKind">The chair's.</param>
    public PatientCommand AddTo(PatientCommand command, DateTimeOffset start, string? sourceKind)
    {
        if (command.PatientCode is not { } code)
            return command;

        var patient = new Patient(unit, code);
        SettingsRow? own = PatientTable.Standing(db, patient);
        return command with
        {
            History = command.History ?? new PastSessions(db, zone).HistoryOf(patient, start, sourceKind),
            Settings = own?.Settings ?? command.Settings,
            SettingsRevision = own?.Revision,
        };
    }
}
