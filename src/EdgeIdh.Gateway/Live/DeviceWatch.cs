using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Gateway.Live;

/// <summary>When the gateway raises each of its own alarms about a device, and what it says.</summary>
internal static class DeviceWatch
{
    // Longer than an overnight dialysis.
    private const double LongSessionS = 12 * 3600;

    private const string Offline =
        "The chair has not been heard from for 15 s, so its alarms do not show here. "
        + "Go to the patient, and check the chair's power and network.";

    private const string DuplicateId =
        "Two chairs are using this id, so each is heard only in turn and its alarms may show late. "
        + "Watch both at the chair, and call a technician.";

    private const string LongSession =
        "This session has been open for over 12 hours. If its patient has left, end it before the next one sits down.";

    private const string Ended = "The session has ended.";

    /// <param name="hasRival">Another running device has its id.</param>
    /// <param name="sameCodeAt">Another chair that has its patient's code in session, or null.</param>
    public static void Review(Device device, bool hasRival, ChairId? sameCodeAt)
    {
        bool isInSession = device.Session is not null;
        void Set(Alarm alarm, string? cause, string end)
        {
            if (cause is null)
                device.GatewayAlarms.Clear(alarm, end, device.TimeS);
            else
                device.GatewayAlarms.Raise(alarm, cause, device.TimeS);
        }

        device.Undelivered.Review(device);
        bool isUnheard = isInSession && device.Presence.IsSilent;
        Set(Alarm.ChairOffline, isUnheard ? Offline : null, isInSession ? "The chair is heard again." : Ended);
        Set(Alarm.DuplicateId, hasRival ? DuplicateId : null, "Only one chair is using this id.");
        Set(Alarm.LongSession, device.TimeS > LongSessionS ? LongSession : null, Ended);

        string? duplicatePatient = sameCodeAt is null
            ? null
            : $"The same patient code is in session at chair {sameCodeAt.Chair}. Check the code at both.";
        Set(Alarm.DuplicatePatient, duplicatePatient, "No other chair has this patient code.");
    }
}
