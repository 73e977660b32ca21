using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Study;

/// <summary>What is fixed before a study starts. The defaults are the plan in docs/study.md.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record StudyPlan(
    double ReadingEveryS = 900, int PlannedPatients = 60, int PlannedSessions = 1500, int PlannedFalls = 100)
{
    public const int Largest = 1_000_000;

    /// <exception cref="BadInputException">A number is out of its range.</exception>
    internal StudySize Size() => new(
        Checked("planned_patients", PlannedPatients),
        Checked("planned_sessions", PlannedSessions),
        Checked("planned_falls", PlannedFalls));

    private static int Checked(string member, int count) => count is >= 1 and <= Largest
        ? count
        : throw new BadInputException($"\"{member}\" is {count}. Give a value from 1 to {Largest}.");
}
