namespace EdgeIdh.Hardware.Cuffs;

/// <summary>The time that a cuff is given, and by which the dates on its readings are judged.</summary>
internal sealed class CuffClock(TimeProvider board)
{
    // Under the five minutes between rechecks, and over the time that a cuff takes to measure and connect.
    private static readonly TimeSpan FreshWithin = TimeSpan.FromMinutes(2);

    private volatile Func<DateTimeOffset> _siteNow = board.GetUtcNow;
    private volatile Setting? _lastSetting;

    /// <summary>The site's time, in the board's zone.</summary>
    public DateTime LocalNow => TimeZoneInfo.ConvertTime(_siteNow(), board.LocalTimeZone).DateTime;

    /// <summary>A board with no time server has only the chair's own idea of the time, which is the gateway's.</summary>
    public void Follow(Func<DateTimeOffset> siteNow) => _siteNow = siteNow;

    /// <summary>The cuff has accepted this time.</summary>
    public void NoteSet(DateTime local) => _lastSetting = new Setting(local, board.GetTimestamp());

    /// <summary>A cuff runs on from the time that it was given, even if the site's has been corrected since.</summary>
    public bool IsNow(DateTime local) =>
        IsNear(local, LocalNow)
        || (_lastSetting is { } setting && IsNear(local, setting.Local + board.GetElapsedTime(setting.At)));

    public static bool IsNear(DateTime one, DateTime other) => (one - other).Duration() <= FreshWithin;

    private sealed record Setting(DateTime Local, long At);
}
