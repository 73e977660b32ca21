using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Chair.Commands;

internal static class CommandTime
{
    /// <summary>
    /// How long ago a time in a command was. A gateway states one deadline by both its own clock and the chair's
    /// uptime, which shows its clock even if that has only just stepped.
    /// </summary>
    public static TimeSpan AgeOf(this Command command, DateTimeOffset time, ChairServices chair)
    {
        if (command is not { Expires: { } expires, ExpiresUptimeS: { } deadlineS })
            return chair.Clock.Now - time;

        double leftS = Math.Clamp(deadlineS - chair.UptimeS, 0, TimeSpan.FromDays(1).TotalSeconds);
        return expires - time - TimeSpan.FromSeconds(leftS);
    }
}
