namespace EdgeIdh.Contracts.Measurements;

/// <summary>Where cuff readings come from: a device, the simulator or a log.</summary>
public interface ICuff
{
    /// <summary>Gives the oldest reading not yet taken, if there is one.</summary>
    bool TryTake(out CuffReading reading);

    /// <summary>Asks for a measurement soon. A cuff that cannot measure on demand does nothing.</summary>
    void RequestReading();
}
