using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety.Dialysis;

/// <summary>What a machine has reported between two resets of its total: as a rule, one treatment.</summary>
internal sealed class MachineRun
{
    // Some machines take a saline bolus off their total. A bolus is seldom over 500 mL.
    private const double LargestBolusMl = 500;
    private const double AboutZeroMl = 100;
    private const double LeastResetMl = 200;

    // Machines round to 10 or 100 mL, and may stop that much short of the goal.
    private const double NearGoalMl = 100;

    private readonly MeanRate _rate = new();
    private double? _firstMl;
    private double _beganS;
    private double _lastTreatedS;
    private bool? _inTreatment;
    private bool _wasInTreatment;
    private bool _isPumpStopped;

    public double? RemovedMl { get; private set; }

    /// <summary>The last that was set. A machine shows 0 once it is cleared for the next patient.</summary>
    public double? GoalMl { get; private set; }

    public double? WeightKg { get; private set; }

    public double? TargetWeightKg { get; private set; }

    public double? LowestBloodVolumePercent { get; private set; }

    /// <summary>The total has gone up while we listened.</summary>
    public bool HasRisen { get; private set; }

    public bool HasTreated => HasRisen || _wasInTreatment;

    /// <summary>An idle machine that shows a total is still showing the last patient's.</summary>
    public bool IsLeftOver => !HasTreated && _inTreatment == false && RemovedMl > 0;

    /// <summary>A rate of 0 is not enough, since a nurse stops removal for a low pressure.</summary>
    public bool IsDone => _inTreatment != true && (_isPumpStopped || RemovedMl >= GoalMl - NearGoalMl);

    /// <summary>What was removed while we listened: by the total, or else by the rate.</summary>
    public double HeardMl => HasRisen ? RemovedMl!.Value - _firstMl!.Value : _rate.VolumeMl;

    /// <summary>And over how long.</summary>
    public double HeardS => HasRisen ? _lastTreatedS - _beganS : _rate.DurationS;

    public bool IsResetBy(MachineValues values)
    {
        double? fallMl = RemovedMl - values.UfRemovedMl;
        return fallMl > LargestBolusMl || (fallMl >= LeastResetMl && values.UfRemovedMl <= AboutZeroMl);
    }

    public void Hear(MachineValues values, double timeS)
    {
        _inTreatment = values.InTreatment ?? _inTreatment;
        _wasInTreatment |= values.InTreatment == true;
        _isPumpStopped = values.BloodFlowMlMin is { } flowMlMin ? flowMlMin == 0 : _isPumpStopped;
        GoalMl = values.UfGoalMl > 0 ? values.UfGoalMl : GoalMl;
        WeightKg = values.WeightKg ?? WeightKg;
        TargetWeightKg = values.TargetWeightKg ?? TargetWeightKg;
        if (values.BloodVolumePercent is { } percent)
            LowestBloodVolumePercent = Math.Min(percent, LowestBloodVolumePercent ?? percent);
        if (values.UfRateMlH is { } rateMlH)
            _rate.Add(timeS, rateMlH);
        if (values.UfRemovedMl is { } removedMl)
            Count(removedMl, timeS);
    }

    private void Count(double removedMl, double timeS)
    {
        bool rises = removedMl > RemovedMl;
        bool isTreating = rises || _inTreatment == true;

        // The wait before a treatment is no part of it.
        if (_firstMl is null || (!HasRisen && !isTreating))
        {
            _firstMl = removedMl;
            _beganS = timeS;
        }

        if (isTreating)
            _lastTreatedS = timeS;
        HasRisen |= rises;
        RemovedMl = removedMl;
    }
}
