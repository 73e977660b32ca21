using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports.Summaries;

/// <summary>Is told a session: the chair's events and rows in their order, and then what the gateway added.</summary>
public interface ISessionListener
{
    /// <param name="time">By the chair's clock, if a chair sent it.</param>
    void Add(SessionEvent happened, DateTimeOffset? time = null);

    void AddFeatures(Field[] row, DateTimeOffset? time = null);

    /// <summary>A change that the gateway made: of an alarm of its own, or in an offline chair's place.</summary>
    void AddGatewayAlarm(AlarmChanged change, DateTimeOffset time);
}
