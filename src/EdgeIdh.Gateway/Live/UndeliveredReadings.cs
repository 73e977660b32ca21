using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Live;

/// <summary>
/// Raises <c>low_pressure</c> in a chair's place, for a machine's reading that the chair has not taken. Like the
/// chair's own, the alarm outlasts its cause until it is acknowledged.
/// </summary>
internal sealed class UndeliveredReadings(TimeProvider time)
{
    // A reading that waits is told of twice a second. One that is no longer told of has gone, as when its machine is removed.
    private static readonly TimeSpan ForgottenAfter = TimeSpan.FromSeconds(5);

    private long _heardAt;
    private MachineReading? _newest;
    private MachineReading? _low;
    private string? _cause;

    /// <summary>It may be told of one reading many times.</summary>
    public void Hear(Device device, MachineReading reading)
    {
        _heardAt = time.GetTimestamp();
        if (reading.Time < _newest?.Time || reading == _newest)
            return;

        _newest = reading;
        _cause = null;
        double limitMmHg = (device.Session is null ? null : device.State.Info?.LimitMmHg) ?? Nadir.UsualLimitMmHg;
        if (reading.SystolicMmHg >= limitMmHg)
            return;

        _low = reading;
        var cuff = new CuffReading(0, reading.SystolicMmHg, reading.DiastolicMmHg);
        _cause = $"Cuff reading {cuff} from the machine is under the limit of {limitMmHg:0} mmHg. "
            + "The chair has not taken it, so nothing sounds there. Go to the patient.";
        device.GatewayAlarms.RaiseAnew(Alarm.LowPressure, _cause, device.TimeS);
    }

    /// <summary>The chair has answered for a reading, so it no longer waits.</summary>
    public void Concluded(Device device, MachineReading reading, bool wasTaken)
    {
        if (reading != _low)
            return;

        _cause = null;

        // A chair that has recorded it raises the alarm itself. If it has not, ours must still be seen.
        if (wasTaken)
            Clear(device, "The chair has the reading now, and judges it.");
    }

    public void Review(Device device)
    {
        if (_cause is not null && time.GetElapsedTime(_heardAt) < ForgottenAfter)
            device.GatewayAlarms.Raise(Alarm.LowPressure, _cause, device.TimeS);
        else if (device.GatewayAlarms.IsAcknowledged(Alarm.LowPressure))
            Clear(device, "It has been seen, and no low reading waits for the chair.");
    }

    private static void Clear(Device device, string why) =>
        device.GatewayAlarms.Clear(Alarm.LowPressure, why, device.TimeS);
}
