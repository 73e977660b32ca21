using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety.Dialysis;

/// <summary>
/// Follows one dialysis machine's values. It raises <c>machine_silent</c> when they stop, and <c>confirm_patient</c>
/// when they begin again from nothing.
/// </summary>
/// <param name="source">The <c>by</c> of its marks: null for a machine that is really there.</param>
internal sealed class MachineWatch(AlarmBoard board, string? source)
{
    private readonly ReportPace _pace = new();
    private readonly FluidAccount _account = new();
    private readonly ShownValue _removedMl = new();
    private readonly ShownValue _rateMlH = new();
    private readonly ShownValue _bloodVolumePercent = new();
    private readonly ShownValue _flowMlMin = new();
    private double? _goalMl;
    private double _listeningSinceS;
    private bool _isRestarting;
    private bool _isSilent;
    private string? _doubt;

    /// <summary>False for the simulator's machine and for a log, which end when they end.</summary>
    public bool IsLive => IsLiveSource(source);

    public bool HasSpoken => !double.IsNaN(_pace.LastS);

    /// <summary>Why the patient is in doubt, or null.</summary>
    public string? Doubt => _account.IsPatientInDoubt ? _doubt : null;

    public static bool IsLiveSource(string? by) => by is not (MachineMark.BySimulator or MachineMark.ByLog);

    public void Hear(MachineMark mark)
    {
        // A machine that gives only readings is not expected at any time. A report that was overtaken is no news.
        double timeS = Math.Min(mark.TimeS, board.TimeS);
        MachineValues values = mark.Values;
        if ((values.IsEmpty() && !HasSpoken) || timeS < _pace.LastS)
            return;

        _pace.Hear(timeS);
        _goalMl = values.UfGoalMl ?? _goalMl;
        _removedMl.Hear(values.UfRemovedMl, timeS);
        _rateMlH.Hear(values.UfRateMlH, timeS);
        _bloodVolumePercent.Hear(values.BloodVolumePercent, timeS);
        _flowMlMin.Hear(values.BloodFlowMlMin, timeS);
        if (_account.Hear(values, timeS) is { } sign)
        {
            _doubt = $"{sign} If another patient is in the chair, stop this session and start theirs.";
            board.Set(Alarm.ConfirmPatient, _doubt, isNews: true);
        }

        if (!_pace.IsOverdueAt(board.TimeS))
            EndSilence();
    }

    /// <summary>The chair has restarted. The gap that follows is the time that it was not listening.</summary>
    public void Resume()
    {
        _isRestarting = true;
        _listeningSinceS = board.TimeS;
    }

    public void Tick(double timeS, bool isInGap)
    {
        _isRestarting &= isInGap;
        if (_isRestarting)
            _listeningSinceS = timeS;
        if (IsLive && !_isSilent && _pace.IsOverdueAt(timeS) && timeS - _listeningSinceS > _pace.WaitS)
            RaiseSilence(timeS);
    }

    public void ConfirmPatient() => _account.ConfirmPatient();

    /// <summary>The machine's present values, with what the nurse has entered where it gives none.</summary>
    public FluidState StateAt(double timeS, Treatment entered)
    {
        bool isHeard = !_pace.IsOverdueAt(timeS);
        double? Present(ShownValue value) => isHeard ? value.At(timeS) : null;

        // A rate is judged by the weight after dialysis. Until that is known, the target is nearest to it.
        double? targetKg = entered.TargetWeightKg ?? _account.TargetWeightKg;
        double? weightKg = entered.WeightAfterKg ?? targetKg ?? entered.WeightKg ?? _account.WeightKg;
        return new FluidState
        {
            UfGoalMl = Goal(isHeard ? _goalMl : null, entered) ?? entered.UfGoalMl,
            UfRemovedMl = Present(_removedMl) ?? entered.UfRemovedMl,
            UfRateMlH = Present(_rateMlH),
            BloodVolumePercent = Present(_bloodVolumePercent),
            MachineFlowMlMin = Present(_flowMlMin),
            UfRateMlKgH = Present(_rateMlH) / weightKg,
        };
    }

    /// <returns>Null if the machine never gave a value.</returns>
    public MachineAccounted? Account(double timeS, Treatment entered)
    {
        if (!HasSpoken)
            return null;

        MachineAccounted account = _account.Account(timeS, _pace.LastS);
        return account with { UfGoalMl = Goal(account.UfGoalMl, entered) };
    }

    /// <summary>A nurse cannot set the simulator's machine, so the goal that they enter stands.</summary>
    private double? Goal(double? shownMl, Treatment entered) =>
        source == MachineMark.BySimulator ? entered.UfGoalMl ?? shownMl : shownMl;

    private void RaiseSilence(double timeS)
    {
        _isSilent = true;
        string silence = $"The dialysis machine has sent nothing for over {Math.Floor((timeS - _pace.LastS) / 60)} min";
        if (_account.Current.IsDone)
        {
            string advice = "Its treatment seemed to be over. If it is, stop the session.";
            board.Set(Alarm.MachineSilent, AlarmPriority.Low, $"{silence}. {advice}");
        }
        else
        {
            string advice = "Enter its cuff readings by hand, and check its cable.";
            board.Set(Alarm.MachineSilent, $"{silence}, so a low reading on it would not alarm here. {advice}");
        }
    }

    private void EndSilence()
    {
        _isSilent = false;
        _isRestarting = false;
        board.Release(Alarm.MachineSilent, "The dialysis machine is reporting again.");
    }
}
