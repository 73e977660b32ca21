using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety.Dialysis;

/// <summary>
/// Adds up what a machine did for this session's patient. Its total is reset when it is restarted, swapped, or cleared
/// for the next patient, so what follows a reset counts only once a nurse has said that the patient is the same.
/// </summary>
internal sealed class FluidAccount
{
    // A machine that starts again within this was restarted. After longer, somebody else may have sat down.
    private const double LongestRestartS = 600;

    private readonly List<MachineRun> _runs = [new()];
    private int _confirmedRuns = 1;
    private double? _waitingSinceS;

    public MachineRun Current => _runs[^1];

    public bool IsPatientInDoubt => _confirmedRuns < _runs.Count;

    public double? WeightKg => First(run => run.WeightKg);

    public double? TargetWeightKg => First(run => run.TargetWeightKg);

    private IEnumerable<MachineRun> Counted => _runs.Take(_confirmedRuns).Where(run => !run.IsLeftOver);

    /// <returns>A sentence if the values suggest that this is another patient's treatment, or else null.</returns>
    public string? Hear(MachineValues values, double timeS)
    {
        string? doubt = Current.IsResetBy(values) ? Reset(values, timeS) : null;
        Current.Hear(values, timeS);
        if (_waitingSinceS is not { } sinceS || !Current.HasTreated)
            return doubt;

        _waitingSinceS = null;
        if (timeS - sinceS <= LongestRestartS)
            return doubt;

        _confirmedRuns = Math.Min(_confirmedRuns, _runs.Count - 1);
        return "The machine has begun another treatment.";
    }

    public void ConfirmPatient() => _confirmedRuns = _runs.Count;

    public MachineAccounted Account(double timeS, double lastHeardS)
    {
        MachineRun[] runs = [.. Counted];
        return new MachineAccounted(timeS)
        {
            UfGoalMl = First(run => run.GoalMl),
            UfRemovedMl = runs.Any(run => run.RemovedMl is not null) ? runs.Sum(run => run.RemovedMl) : null,
            UfMeanRateMlH = MeanRate.Of(runs.Sum(run => run.HeardMl), runs.Sum(run => run.HeardS)),
            LowestBloodVolumePercent = runs.Min(run => run.LowestBloodVolumePercent),
            WeightKg = WeightKg,
            TargetWeightKg = TargetWeightKg,
            LastHeardS = lastHeardS,
        };
    }

    private double? First(Func<MachineRun, double?> valueOf) =>
        Counted.Select(valueOf).FirstOrDefault(value => value is not null);

    private string? Reset(MachineValues values, double timeS)
    {
        MachineRun ended = Current;

        // The session was started before the machine was cleared of the last patient.
        if (!ended.HasTreated)
        {
            _runs[^1] = new MachineRun();
            return null;
        }

        _runs.Add(new MachineRun());
        _waitingSinceS = timeS;
        return $"The machine's fluid removed fell back from {ended.RemovedMl:0} to {values.UfRemovedMl:0} mL, "
            + "as it does between treatments.";
    }
}
