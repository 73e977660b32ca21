using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site;

/// <summary>Whether this computer's own clock can be relied on.</summary>
public static class NetworkTime
{
    // The kernel stops counting here, and timedatectl then calls the clock unsynchronised.
    private static readonly TimeSpan UnknownError = TimeSpan.FromSeconds(16);

    /// <summary>
    /// It has been set from a time server. Chrony and ntpd tell only the kernel, which a service may be forbidden to
    /// ask; systemd-timesyncd also leaves a file.
    /// </summary>
    public static bool IsSet() =>
        Posix.LargestClockError() < UnknownError || File.Exists("/run/systemd/timesync/synchronized");
}
