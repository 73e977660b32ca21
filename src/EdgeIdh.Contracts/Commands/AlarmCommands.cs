using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Commands;

/// <param name="Alarm">Null for all that are active.</param>
public sealed record AcknowledgeCommand(Alarm? Alarm = null) : Command;

/// <param name="DurationS">Zero ends a pause.</param>
public sealed record PauseAudioCommand(double DurationS = PauseAudioCommand.LongestS) : Command
{
    public const double LongestS = 120;

    private protected override void CheckOwnMembers() => Require.Within("duration_s", DurationS, 0, LongestS);
}

/// <summary>Sets the patient's own low limit.</summary>
public sealed record LimitsCommand(double SystolicMmHg) : Command
{
    public const double LowestMmHg = 60;
    public const double HighestMmHg = 160;

    private protected override void CheckOwnMembers() =>
        Require.Within("systolic_mmhg", SystolicMmHg, LowestMmHg, HighestMmHg);
}
