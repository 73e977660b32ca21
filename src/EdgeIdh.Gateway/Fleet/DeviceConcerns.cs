using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Gateway.Fleet;

/// <summary>What a technician should see to at one device. Each concern ends with its cause. The limits are our choice.</summary>
internal static class DeviceConcerns
{
    private const double LeastFreeMb = 500;
    private const double ThrottlingC = 80;

    // A loss cannot be mended, so it is shown for long enough that the next day's technician sees it.
    private static readonly TimeSpan LossShownFor = TimeSpan.FromDays(1);

    // A chair itself gives up on a download after a minute of silence, and ends a trial after five.
    private static readonly TimeSpan StalledAfter = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan StuckAfter = TimeSpan.FromMinutes(30);

    private static readonly string[] TechniciansAlarms = [Alarm.StorageFault.Name(), Alarm.DuplicateId.Name()];

    public static IEnumerable<string> Of(DeviceCondition device, DateTimeOffset? revoked, DateTimeOffset now)
    {
        List<string?> concerns =
        [
            Absence(device.View, isRevoked: revoked is not null),
            revoked is null ? Certificate(device.Health, now) : Revocation(revoked.Value),
        ];

        // What a chair last said of its disk or its update may have been mended since it went.
        if (device is { View.Online: true, Health: { } health })
            concerns.AddRange(OfRunning(device, health));
        return concerns.OfType<string>();
    }

    private static IEnumerable<string?> OfRunning(DeviceCondition device, HealthMessage health) =>
    [
        .. device.View.Alarms.Where(alarm => TechniciansAlarms.Contains(alarm.Alarm)).Select(alarm => alarm.Reason),
        Update(health, device.Ages),
        health.CheckInProblem is { } problem ? $"It can collect no renewal or update: {problem}." : null,
        health.DiskFreeMb < LeastFreeMb ? "Its disk is nearly full." : null,
        health.RecordingsTrouble,
        health.TemperatureC >= ThrottlingC ? "It is hot enough to slow down." : null,
        Loss(device.Ages.DroppedAgo, "It gave up messages that the gateway had not stored"),
        Loss(device.Ages.RemovedAgo, "It made room by removing a session that the gateway had not stored"),
    ];

    private static string? Absence(ChairView view, bool isRevoked)
    {
        if (view.Online)
            return null;
        if (view.Session is not null)
            return "It is offline in a session, so its alarms do not reach the station.";
        return isRevoked ? null : "It is offline. Check its power and network, or remove it.";
    }

    private static string Revocation(DateTimeOffset revoked) =>
        $"Its certificate was revoked on {revoked:yyyy-MM-dd}. Remove it, or provision its card again.";

    private static string? Certificate(HealthMessage? health, DateTimeOffset now)
    {
        // The date goes on counting down while a chair is switched off.
        double? daysLeft = health?.CertificateExpires is { } expires
            ? Expiry.DaysLeft(expires, now)
            : health?.CertificateDaysLeft;
        return daysLeft switch
        {
            < 0 => "Its certificate has expired. Provision its card again, with --replace.",
            <= Expiry.WarnDays => $"Its certificate expires in {daysLeft:0} days. Run 'edgeidh provision renew'.",
            _ => null,
        };
    }

    private static string? Update(HealthMessage health, HealthAges ages)
    {
        string update = $"Its update to {health.UpdateVersion}";
        string lasting = ages.InUpdateStateFor.InWords();
        bool isStuck = ages.InUpdateStateFor >= StuckAfter;
        return health.UpdateState switch
        {
            "refused" or "rolled_back" => health.UpdateReason ?? $"{update} failed.",
            "downloading" when ages.AtUpdatePercentFor >= StalledAfter =>
                $"{update} has been stuck at {health.UpdatePercent}% for {ages.AtUpdatePercentFor.InWords()}.",
            "downloading" when isStuck => $"{update} has been downloading for {lasting}.",
            "waiting" when isStuck => $"{update} has not started, though it has had no session for {lasting}.",
            "trial" when isStuck => $"{update} has been on trial for {lasting}.",
            _ => null,
        };
    }

    private static string? Loss(TimeSpan? ago, string what) =>
        ago < LossShownFor ? $"{what}. The gateway learnt of it {ago.Value.InWords()} ago." : null;
}
