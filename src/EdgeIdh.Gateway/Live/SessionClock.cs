namespace EdgeIdh.Gateway.Live;

/// <summary>A session's time, carried forward from its chair's last word so that values go on ageing.</summary>
internal sealed class SessionClock(TimeProvider time)
{
    private double? _setToS;
    private long _setAt;

    /// <summary>Session seconds for each second of the wall clock.</summary>
    public double Speed { get; set; } = 1;

    /// <summary>Null if it is not known.</summary>
    public double? TimeS => _setToS + time.GetElapsedTime(_setAt).TotalSeconds * Speed;

    public void Set(double? timeS)
    {
        _setToS = timeS;
        _setAt = time.GetTimestamp();
    }

    /// <summary>For a time that may be long past, such as one from a backlog.</summary>
    public void AdvanceTo(double? timeS)
    {
        if (TimeS is null || timeS > TimeS)
            Set(timeS);
    }
}
