using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Commands;

/// <param name="TimeS">When a log or a device took the reading; null for now. Only a recording may hold it.</param>
public sealed record CuffCommand(double SystolicMmHg, double? DiastolicMmHg = null, double? TimeS = null) : Command
{
    public double? PulseBpm { get; init; }

    /// <summary>When a reading that is entered late was taken. The chair turns it into <see cref="TimeS"/>.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>The number of a mistyped reading. That one is withdrawn, and this one takes its time.</summary>
    public int? Replaces { get; init; }

    internal static void CheckPressures(double systolicMmHg, double? diastolicMmHg)
    {
        if (CuffReading.Impossibility(systolicMmHg, diastolicMmHg) is { } why)
            throw new BadInputException($"The reading is impossible: {why}. Check it and send it again.");
    }

    private protected override void CheckOwnMembers()
    {
        CheckPressures(SystolicMmHg, DiastolicMmHg);
        Require.Within("pulse_bpm", PulseBpm, MachineReading.PulseRangeBpm);
        Require.Within("replaces", Replaces, 1, int.MaxValue);
    }
}

/// <param name="Reading">The reading's number in the session.</param>
public sealed record OverrideCuffCommand(int Reading, CuffOverride Decision) : Command
{
    private protected override void CheckOwnMembers() => Require.Within("reading", Reading, 1, int.MaxValue);
}

public enum NurseAction
{
    UfLowered,
    UfStopped,
    Reclined,
    Saline,
    Symptoms,
    Other,
}

public sealed record ActionCommand(NurseAction Action, string? Note = null, double? VolumeMl = null) : Command
{
    /// <summary>When it was first noted, if it is entered again; null for now. Only a recording may hold it.</summary>
    public double? TimeS { get; init; }

    private protected override void CheckOwnMembers()
    {
        Require.NoLongerThan("note", Note, 1000);
        Require.Within("volume_ml", VolumeMl, 0, 5000);
    }
}

/// <summary>Takes back a note that was wrong.</summary>
/// <param name="Number">The note's number in the session.</param>
public sealed record WithdrawActionCommand(int Number) : Command
{
    private protected override void CheckOwnMembers() => Require.Within("number", Number, 1, int.MaxValue);
}
