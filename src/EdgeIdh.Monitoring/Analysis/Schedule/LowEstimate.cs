namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>Whether the estimate is so near the limit that a reading is needed, whatever any budget says.</summary>
internal sealed class LowEstimate
{
    private const double NearMmHg = 10;
    private const double ClearOfMmHg = 15;
    private const double FallenMmHg = 5;
    private const double NearForS = 15;
    private const double NearAgainAfterS = 900;

    private double _notNearAtS;

    /// <summary>Null while no reading is needed.</summary>
    public ReadingDue? Call { get; private set; }

    public void Answer(double timeS)
    {
        Call = null;
        _notNearAtS = timeS;
    }

    /// <param name="estimateMmHg">NaN if there is none, which takes no call back.</param>
    public void Step(double timeS, double estimateMmHg, Baseline baseline)
    {
        // A patient who sits just above the limit is asked again when they slip, not without end.
        bool hasFallen = estimateMmHg <= baseline.SystolicMmHg - FallenMmHg;
        bool hasSlipped = hasFallen || timeS - baseline.TimeS >= NearAgainAfterS;
        if (!(estimateMmHg < baseline.LimitMmHg + NearMmHg && hasSlipped))
            _notNearAtS = timeS;

        if (estimateMmHg >= baseline.LimitMmHg + ClearOfMmHg)
        {
            Call = null;
        }
        else if (Call is null && timeS - _notNearAtS >= NearForS)
        {
            string limit = $"the limit of {baseline.LimitMmHg:0} mmHg";
            string reason = $"Estimated pressure {estimateMmHg:0} is near or under {limit}.";
            Call = new ReadingDue(timeS, DueCause.Pressure, reason);
        }
    }
}
