using System.Text.Json;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Commands;

/// <summary>The member <c>history</c> of a command that names a patient.</summary>
internal static class HistoryJson
{
    private const double Lowest = CuffReading.LowestSystolicMmHg, Highest = CuffReading.HighestSystolicMmHg;

    /// <exception cref="BadInputException">It is not valid, or is another patient's.</exception>
    public static PatientHistory? Read(JsonMembers command, string? patientCode)
    {
        if (command.Nested("history") is not { } history)
            return null;
        if (patientCode is null || history.Text("patient_code")?.Trim() != patientCode)
            throw new BadInputException("The history is not this patient's. Give it, and the command, the same \"patient_code\".");
        return new PatientHistory(patientCode, history.List("sessions").Select(ReadSession));
    }

    public static void Write(Utf8JsonWriter writer, PatientHistory history)
    {
        writer.WriteStartObject("history");
        writer.WriteString("patient_code", history.PatientCode);
        writer.WriteStartArray("sessions");
        foreach (PastSession session in history.Sessions)
        {
            writer.WriteStartObject();
            writer.WriteFields([new("days_ago", session.DaysAgo), new("lowest_mmhg", session.LowestMmHg), new("highest_mmhg", session.HighestMmHg)], exact: true);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private static PastSession ReadSession(JsonMembers json)
    {
        double lowestMmHg = json.Number("lowest_mmhg", Lowest, Highest) ?? throw JsonMembers.Missing("lowest_mmhg", "the session's lowest systolic reading");
        return new PastSession(
            json.Number("days_ago", 0, 1e6) ?? throw JsonMembers.Missing("days_ago", "how long ago the session started"),
            lowestMmHg,
            json.Number("highest_mmhg", lowestMmHg, Highest) ?? throw JsonMembers.Missing("highest_mmhg", "the session's highest systolic reading"));
    }
}
