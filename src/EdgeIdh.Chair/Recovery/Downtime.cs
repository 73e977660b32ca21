using EdgeIdh.Chair.Storage;

namespace EdgeIdh.Chair.Recovery;

/// <summary>
/// How long a chair was off, and so whether the patient in it can be the same. The limits are our choice.
/// </summary>
/// <param name="Least">It was off at least this long.</param>
/// <param name="IsKnown">It was off just that long.</param>
internal readonly record struct Downtime(TimeSpan Least, bool IsKnown)
{
    // Nobody is taken off, the machine cleaned and the next patient put on in a quarter of an hour.
    private static readonly TimeSpan SamePatientWithin = TimeSpan.FromMinutes(15);

    // A whole treatment.
    private static readonly TimeSpan AnotherPatientAfter = TimeSpan.FromHours(4);

    // Even a nocturnal treatment is over by then.
    private static readonly TimeSpan LongestSession = TimeSpan.FromHours(12);

    /// <summary>What to ask the nurse, or null if it is surely the same patient.</summary>
    public string? Question
    {
        get
        {
            if (IsKnown && Least <= SamePatientWithin)
                return null;

            string duration = IsKnown ? $"{Least.TotalMinutes:0} min" : "an unknown time";
            return $"The chair was off for {duration}. If this is the same patient, acknowledge. "
                + "If not, stop the session and start another.";
        }
    }

    /// <param name="resumedAgo">How long ago the chair took the session up again.</param>
    public static Downtime Since(SessionPosition position, ChairServices chair, TimeSpan resumedAgo = default)
    {
        bool isSameBoot = position.BootId is not null && position.BootId == chair.Computer.BootId;
        TimeSpan byUptime = chair.Computer.Uptime() - resumedAgo - TimeSpan.FromSeconds(position.UptimeS);
        if (isSameBoot && byUptime >= TimeSpan.Zero)
            return new Downtime(byUptime, IsKnown: true);

        TimeSpan? byClock = chair.Clock.Now - resumedAgo - position.Time;
        if (chair.Clock.IsTrusted && byClock >= TimeSpan.Zero)
            return new Downtime(byClock.Value, IsKnown: true);

        return new Downtime(TimeSpan.Zero, IsKnown: false);
    }

    /// <param name="speed">Session seconds for each second of the wall clock.</param>
    public bool IsTooLongAfter(SessionPosition position, double speed) =>
        Least > AnotherPatientAfter || TimeSpan.FromSeconds(position.TimeS / speed) + Least > LongestSession;
}
