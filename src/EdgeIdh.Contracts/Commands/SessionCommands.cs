using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Commands;

/// <summary>A command that says who is in the chair.</summary>
public abstract record PatientCommand(string? PatientCode) : Command
{
    public const int LongestCode = 64;

    /// <summary>An opaque code, never a name.</summary>
    public string? PatientCode
    {
        get;
        init => field = PatientHistory.TidyCode(value);
    } = PatientHistory.TidyCode(PatientCode);

    public PatientHistory? History { get; init; }

    /// <summary>The patient's own. They hold for as long as the session has this code.</summary>
    public PatientSettings? Settings { get; init; }

    /// <summary>A gateway's number for them, which the chair's event repeats.</summary>
    public int? SettingsRevision { get; init; }

    private protected override void CheckOwnMembers()
    {
        Require.NoLongerThan("patient_code", PatientCode, LongestCode);
        Settings?.Check();
        if (Settings is not null && PatientCode is null)
            throw Require.Missing("patient_code", "whose settings they are");
        if (History is null)
            return;

        if (PatientCode is null || History.PatientCode != PatientCode)
        {
            throw new BadInputException(
                "The history is not this patient's. Give it, and the command, the same \"patient_code\".");
        }
    }
}

/// <param name="SystolicMmHg">With the next, the reading before dialysis.</param>
public sealed record StartCommand(
    string? PatientCode = null,
    AccessType? Access = null,
    double? SystolicMmHg = null,
    double? DiastolicMmHg = null) : PatientCommand(PatientCode)
{
    /// <summary>Before dialysis.</summary>
    public double? WeightKg { get; init; }

    public double? TargetWeightKg { get; init; }

    public double? UfGoalMl { get; init; }

    public Treatment ToTreatment() => new(WeightKg, TargetWeightKg, UfGoalMl: UfGoalMl);

    private protected override void CheckOwnMembers()
    {
        base.CheckOwnMembers();
        ToTreatment().Check();
        if (SystolicMmHg is { } systolicMmHg)
            CuffCommand.CheckPressures(systolicMmHg, DiastolicMmHg);
        else if (DiastolicMmHg is not null)
            throw Require.Missing("systolic_mmhg", "the reading");
    }
}

/// <summary>Gives the open session the right code, or none. The history that it had goes with the old code.</summary>
public sealed record CorrectPatientCommand(string? PatientCode = null) : PatientCommand(PatientCode);

/// <summary>Gives the open session the right access. The whole session had that one.</summary>
public sealed record CorrectAccessCommand(AccessType Access) : Command;

/// <summary>
/// Supplies the history and settings that a session started without. It is refused unless the code is the session's,
/// so a late one does no harm.
/// </summary>
public sealed record HistoryCommand(string? PatientCode) : PatientCommand(PatientCode)
{
    private protected override void CheckOwnMembers()
    {
        if (PatientCode is null)
            throw Require.Missing("patient_code", "the open session's");
        base.CheckOwnMembers();
    }
}

/// <summary>Ends the session. What it leaves out stays as it was entered.</summary>
/// <param name="WeightKg">After dialysis.</param>
public sealed record StopCommand(
    double? WeightKg = null,
    double? UfRemovedMl = null,
    double? StandingSystolicMmHg = null,
    double? StandingDiastolicMmHg = null) : Command
{
    public Treatment ToTreatment() => new()
    {
        WeightAfterKg = WeightKg,
        UfRemovedMl = UfRemovedMl,
        StandingSystolicMmHg = StandingSystolicMmHg,
        StandingDiastolicMmHg = StandingDiastolicMmHg,
    };

    private protected override void CheckOwnMembers()
    {
        Require.Within("weight_kg", WeightKg, MachineValues.WeightRangeKg);
        ToTreatment().Check();
    }
}
