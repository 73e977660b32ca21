using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports.Summaries;

/// <summary>
/// One alarm from when it was raised until it cleared, however often it sounded again in between. The summary, the
/// quality figures and the alarm log all take from here whether it was answered, by whom, and how soon.
/// </summary>
public sealed class AlarmEpisode
{
    private readonly List<Logged<AlarmChanged>> _changes = [];

    internal AlarmEpisode()
    {
    }

    public string Name => _changes[0].Event.Name;

    public Logged<AlarmChanged> First => Soundings.First();

    /// <summary>The highest that it reached.</summary>
    public AlarmPriority Priority => Soundings.Max(change => change.Event.Priority);

    /// <summary>
    /// The first acknowledgement after it reached its priority. A pause, a <c>stop</c> or clearing by itself is none.
    /// </summary>
    public Logged<AlarmChanged>? Answer => _changes
        .Skip(_changes.IndexOf(Peak))
        .FirstOrDefault(change => change.Event.State == AlarmState.Acknowledged);

    /// <summary>From when it reached its priority until its answer; null with no answer.</summary>
    public double? ResponseS => Answer is { } answer ? SecondsBetween(Peak, answer) : null;

    /// <summary>Null while it is active.</summary>
    public Logged<AlarmChanged>? Cleared => _changes.FindLast(change => change.Event.State == AlarmState.Cleared);

    /// <summary>From when it was first raised until it cleared; null while it is active.</summary>
    public double? DurationS => Cleared is { } cleared ? SecondsBetween(First, cleared) : null;

    /// <summary>Only a withdrawn reading raised it, so no figure counts it.</summary>
    public bool IsWithdrawn { get; internal set; }

    internal IReadOnlyList<Logged<AlarmChanged>> Changes => _changes;

    /// <summary>False if the message that raised it is missing.</summary>
    internal bool WasRaised => Soundings.Any();

    internal double FromS => First.TimeS;

    internal double ToS => Cleared?.TimeS ?? double.PositiveInfinity;

    private IEnumerable<Logged<AlarmChanged>> Soundings =>
        _changes.Where(change => change.Event.State == AlarmState.Raised);

    private Logged<AlarmChanged> Peak => Soundings.MaxBy(change => change.Event.Priority)!;

    internal bool Is(Alarm alarm) => First.Event.Alarm == alarm;

    internal void Append(Logged<AlarmChanged> change) => _changes.Add(change);

    /// <summary>Puts a change from another witness in its place by time.</summary>
    internal void Insert(Logged<AlarmChanged> change) =>
        _changes.Insert(_changes.FindLastIndex(earlier => earlier.TimeS <= change.TimeS) + 1, change);

    /// <summary>By the session's clock, which nobody sets. An alarm outside a session has only the wall's.</summary>
    private static double? SecondsBetween(Logged<AlarmChanged> from, Logged<AlarmChanged> to)
    {
        double? seconds = Threshold.Tidy(to.TimeS - from.TimeS) ?? (to.Time - from.Time)?.TotalSeconds;
        return seconds is { } known ? Math.Round(Math.Max(0, known), 3) : null;
    }
}
