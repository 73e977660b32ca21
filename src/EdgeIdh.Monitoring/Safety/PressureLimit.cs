using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// The systolic pressure under which this patient is low: the nurse's figure for this session, or the patient's own, or
/// else the usual rule's. It changes only by a call that gives the event to publish, so never in silence.
/// </summary>
internal sealed class PressureLimit(AlarmSettings settings, ReadingLog readings)
{
    private bool _isSetByNurse;
    private double? _ownMmHg;

    public double MmHg { get; private set; } = settings.LowSystolicMmHg;

    /// <summary>The pre-dialysis reading that the limit rests on; null if it rests on none.</summary>
    public int? FromReadingNumber => _isSetByNurse || _ownMmHg is not null ? null : readings.PreDialysis?.Number;

    public LimitChanged Set(double timeS, double limitMmHg)
    {
        _isSetByNurse = true;
        return Change(timeS, limitMmHg, "It was set by hand.");
    }

    /// <param name="ownMmHg">Null for a patient who has no limit of their own.</param>
    /// <returns>Null if the limit is as it was.</returns>
    public LimitChanged? FollowPatient(double timeS, double? ownMmHg)
    {
        _ownMmHg = ownMmHg;
        if (ownMmHg is not { } limitMmHg)
            return FollowReadings(timeS, withdrawn: null);
        return _isSetByNurse || limitMmHg == MmHg ? null : Change(timeS, limitMmHg, "It is the patient's own.");
    }

    /// <summary>Call after any change to the readings.</summary>
    /// <param name="withdrawn">The reading that the change withdrew, if any.</param>
    /// <returns>Null if the limit is as it was.</returns>
    public LimitChanged? FollowReadings(double timeS, LoggedReading? withdrawn)
    {
        LoggedReading? first = readings.PreDialysis;
        double limitMmHg = settings.LimitMmHg(first?.SystolicMmHg);
        if (_isSetByNurse || _ownMmHg is not null || limitMmHg == MmHg)
            return null;

        bool isHighStart = first?.SystolicMmHg >= Nadir.HighStartMmHg;
        string side = isHighStart ? $"{Nadir.HighStartMmHg} or more" : $"under {Nadir.HighStartMmHg}";
        string rule = first is null
            ? "There is no pre-dialysis reading."
            : $"The pre-dialysis reading, {first.Reading}, is {side}.";
        string why = withdrawn is null ? rule : $"The reading of {withdrawn.Reading} was withdrawn. {rule}";
        return Change(timeS, limitMmHg, why);
    }

    public string DescribeNotLow(LoggedReading logged) =>
        $"Cuff reading {logged.Reading} is not under the limit of {MmHg:0} mmHg.";

    private LimitChanged Change(double timeS, double limitMmHg, string why)
    {
        string reason = $"{why} The limit was {MmHg:0.#} mmHg.";
        MmHg = limitMmHg;
        return new LimitChanged(timeS, limitMmHg, reason);
    }
}
