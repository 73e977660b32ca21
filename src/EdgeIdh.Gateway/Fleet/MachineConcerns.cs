using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Machines;

namespace EdgeIdh.Gateway.Fleet;

/// <summary>What a technician should see to at a dialysis machine, or at the port that machines send to.</summary>
internal static class MachineConcerns
{
    // Our choice. A problem that goes on is dated afresh with each message.
    private static readonly TimeSpan ProblemLasts = TimeSpan.FromMinutes(15);

    public static IEnumerable<string> Of(MachineView machine, DateTimeOffset now)
    {
        if (machine.Chair is null)
            yield return "It has no chair, so it raises no alarm.";
        if (machine.Waiting > 0)
            yield return $"Reports that wait for its chair: {machine.Waiting}.";
        if (TextIfRecent(machine.Problem, now) is { } problem)
            yield return problem;
    }

    /// <summary>Null unless something was refused before it was known which machine had sent it.</summary>
    public static GatewayFact? OfPort(MachineList machines, DateTimeOffset now) =>
        TextIfRecent(machines.Problem, now) is { } problem
            ? new GatewayFact("Machines' port", problem, NeedsAttention: true)
            : null;

    private static string? TextIfRecent(MachineProblem? problem, DateTimeOffset now) =>
        now - problem?.Time < ProblemLasts ? problem!.Text : null;
}
