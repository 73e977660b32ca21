using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>A session's weights and fluid as they finally stand. Give it events and rows in order.</summary>
internal sealed class FluidLog
{
    private Treatment _entered = Treatment.None;
    private MachineAccounted? _account;
    private MachineAccounted? _soFar;
    private double _latestS;

    public Treatment Standing => Machine?.Complete(_entered) ?? _entered;

    /// <summary>The last value that each member had, even if it has been cleared since.</summary>
    public Treatment EverEntered { get; private set; } = Treatment.None;

    /// <summary>Null while the session is open.</summary>
    public Moment? Ended { get; private set; }

    /// <summary>How far the session has gone.</summary>
    public Moment Latest => Ended ?? new Moment(_latestS, Time: null);

    /// <summary>The machine's account comes at the end. Until then the rows stand in for it.</summary>
    private MachineAccounted? Machine => _account ?? (Ended is null ? _soFar : null);

    public void Add(SessionEvent happened, DateTimeOffset? time)
    {
        _latestS = double.MaxNumber(_latestS, happened.TimeS);
        switch (happened)
        {
            case TreatmentStated stated:
                _entered = stated.ToTreatment();
                EverEntered = EverEntered.UpdatedBy(_entered);
                break;
            case MachineAccounted account:
                _account = account;
                break;
            case SessionEnded:
                Ended = new Moment(happened.TimeS, time);
                break;
        }
    }

    public void AddFeatures(double timeS, Field[] row)
    {
        _latestS = Math.Max(_latestS, timeS);

        // Where there is no machine, a row repeats what the nurse entered.
        if (row.Number("uf_removed_ml") is { } removedMl && removedMl != _entered.UfRemovedMl)
            _soFar = new MachineAccounted(timeS, row.Number("uf_goal_ml"), removedMl, LastHeardS: timeS);
    }

    /// <param name="saline">The notes of it that stand.</param>
    public FluidSummary Summarise(IReadOnlyList<ActionNoted> saline)
    {
        Treatment standing = Standing;
        bool isMachinesTotal = _entered.UfRemovedMl is null && standing.UfRemovedMl is not null;
        return new FluidSummary
        {
            WeightKg = standing.WeightKg,
            TargetWeightKg = standing.TargetWeightKg,
            WeightAfterKg = standing.WeightAfterKg,
            UfGoalMl = standing.UfGoalMl,
            UfRemovedMl = standing.UfRemovedMl,
            UfRemovedAtS = isMachinesTotal ? Machine?.LastHeardS : null,
            UfMeanRateMlH = MeanRateMlH(),
            LowestBloodVolumePercent = Machine?.LowestBloodVolumePercent,
            SalineCount = saline.Count,
            SalineMl = saline.Any(each => each.VolumeMl is not null) ? saline.Sum(each => each.VolumeMl) : null,
            SalineWithoutVolume = saline.Count(each => each.VolumeMl is null),
            StandingSystolicMmHg = standing.StandingSystolicMmHg,
            StandingDiastolicMmHg = standing.StandingDiastolicMmHg,
        };
    }

    /// <summary>
    /// A session can begin after its treatment and end long after it, so the machine's own rate comes first. A total
    /// that the nurse gives in place of the machine's has only the session's length to go by.
    /// </summary>
    private double? MeanRateMlH()
    {
        if (_entered.UfRemovedMl is not { } removedMl || Ended is null)
            return Machine?.UfMeanRateMlH;

        double? machinesRateMlH = removedMl == Machine?.UfRemovedMl ? Machine.UfMeanRateMlH : null;
        return machinesRateMlH ?? MeanRate.Of(removedMl, Ended.TimeS);
    }
}
