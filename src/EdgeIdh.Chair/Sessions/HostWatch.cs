using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Messaging;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Sessions;

/// <summary>
/// Makes a mark of whatever the chair knows and the monitor cannot see, so that a replay knows it too.
/// </summary>
/// <param name="clock">How the session's clock was last tied to the wall clock.</param>
internal sealed partial class HostWatch(ChairServices chair, ClockMark clock, Action<JournalMark> mark)
{
    private const string StorageFault =
        "The disk is full or has failed, so the session is not being recorded. Monitoring goes on. Call a technician.";

    private bool _isStorageFaultRaised;
    private bool _isLinkLostRaised;

    public void ReviewDisk(string? failure)
    {
        bool isFailing = failure is not null;
        if (isFailing == _isStorageFaultRaised)
            return;

        _isStorageFaultRaised = isFailing;
        if (failure is not null)
            LogDiskFailed(chair.Logger, failure);
        mark(new FaultMark(Alarm.StorageFault, isFailing ? StorageFault : null));
    }

    public void ReviewLink(string? trouble)
    {
        bool isLost = trouble is not null;
        if (isLost == _isLinkLostRaised)
            return;

        _isLinkLostRaised = isLost;
        mark(new FaultMark(Alarm.LinkLost, trouble));
    }

    /// <param name="dueS">The session time that the wall clock has reached.</param>
    public void ReviewClock(double dueS)
    {
        double speed = chair.Settings.Speed;
        long originUnixMs = chair.Clock.Now.AddSeconds(-dueS / speed).ToUnixTimeMilliseconds();
        bool hasStepped = Math.Abs(originUnixMs - clock.OriginUnixMs) > ChairClock.Tolerance.TotalMilliseconds;
        bool followsStep = hasStepped && (chair.Settings.Source.IsHosted || chair.Clock.IsSet);
        if (speed == clock.Speed && !followsStep)
            return;

        clock = new ClockMark(originUnixMs, speed);
        mark(clock);
    }

    [LoggerMessage(LogLevel.Error, "The session is not being recorded: {Failure}")]
    private static partial void LogDiskFailed(ILogger logger, string failure);
}
