using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// The clock by which stored things age. It counts the time for which a gateway has run, and short stops, so no step of
/// the system's clock can bring a deletion forward. A long stop looks just like such a step, and does not count.
/// </summary>
internal sealed partial class StoreClock(GatewaySettings settings, TimeProvider time, ILogger<StoreClock> logger)
{
    // Our choice: a gateway that is switched off for a long weekend should still keep to its retention.
    private static readonly TimeSpan LongestStop = TimeSpan.FromDays(4);

    private readonly Lock _lock = new();
    private DateTimeOffset? _started;
    private long _startedAt;

    /// <summary>Were it a step after all, it could take no more than a quarter off a short retention.</summary>
    private TimeSpan LongestBelievedStop =>
        settings.Retention is { } retention && retention / 4 < LongestStop ? retention / 4 : LongestStop;

    public DateTimeOffset Now(Connection db)
    {
        lock (_lock)
        {
            if (_started is null)
            {
                _started = Resume(db);
                _startedAt = time.GetTimestamp();
            }

            return _started.Value + time.GetElapsedTime(_startedAt);
        }
    }

    /// <summary>How far the system's clock is ahead of this one.</summary>
    public TimeSpan Skew(Connection db)
    {
        DateTimeOffset steady = Now(db);
        return time.GetUtcNow() - steady;
    }

    /// <summary>Notes the time for the next start. Of several gateways, the furthest on holds.</summary>
    /// <returns>The time.</returns>
    public DateTimeOffset Save(Connection db)
    {
        DateTimeOffset steady = Now(db);
        db.Execute($"""
            insert into store_clock (id, steady_ms, system_ms) values (1, {steady}, {time.GetUtcNow()})
            on conflict (id) do update set steady_ms = excluded.steady_ms, system_ms = excluded.system_ms
            where store_clock.steady_ms <= excluded.steady_ms
            """);
        return steady;
    }

    private static Reading? Saved(Connection db)
    {
        static Reading Read(Row row) => new(row.Time("steady_ms"), row.Time("system_ms"));

        return db.Query($"select steady_ms, system_ms from store_clock", Read).SingleOrDefault();
    }

    /// <summary>For a store that has no clock yet, the last sign of life in it.</summary>
    private static Reading Guess(Connection db, DateTimeOffset now)
    {
        long? lastMs = db.QueryWhole($"""
            select max(ms) from (
                select max(received_ms) as ms from sessions
                union all select max(day_ms) from imported_sessions) as signs
            """);
        DateTimeOffset last = lastMs < now.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds(lastMs.Value)
            : now;
        return new Reading(last, last);
    }

    private DateTimeOffset Resume(Connection db)
    {
        DateTimeOffset now = time.GetUtcNow();
        Reading last = Saved(db) ?? Guess(db, now);
        TimeSpan stop = now - last.System;
        if (stop > LongestBelievedStop)
        {
            LogJump(stop.TotalDays);
            return last.Steady;
        }

        return stop > TimeSpan.Zero ? last.Steady + stop : last.Steady;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The clock is {Days:0.#} days on from when the store was last used. "
        + "In case it is wrong, nothing is deleted for that time. Check the clock.")]
    private partial void LogJump(double days);

    private sealed record Reading(DateTimeOffset Steady, DateTimeOffset System);
}
