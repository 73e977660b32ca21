using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports.Summaries;

/// <summary>
/// Gathers a session's <see cref="SessionFigures"/> and alarms without the rest of its report. Of the rows of features
/// it needs only the one after each event, and the last.
/// </summary>
public sealed class FigureTally : ISessionListener
{
    private readonly SessionLog _log = new();

    public void Add(SessionEvent happened, DateTimeOffset? time = null) => _log.Add(happened, time);

    public void AddFeatures(Field[] row, DateTimeOffset? time = null)
    {
        if (row.Number("time_s") is { } timeS)
            _log.AddFeatures(timeS, row);
    }

    public void AddGatewayAlarm(AlarmChanged change, DateTimeOffset time) => _log.AddGatewayAlarm(change, time);

    public SessionFigures Figures() => SessionFigures.Of(_log);

    /// <summary>In the order that they were raised, withdrawn ones included.</summary>
    public IReadOnlyList<AlarmEpisode> Alarms() => _log.Episodes();
}
