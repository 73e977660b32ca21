using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Live;

/// <summary>The members that a chair's messages have in common. Each is null for a message without it.</summary>
internal static class StateMessages
{
    public static bool IsState(Topic topic) => topic is Topic.Info or Topic.Health or Topic.Alarms;

    public static string? InstanceOf(ChairMessage? message) => message switch
    {
        StatusMessage status => status.Instance,
        InfoMessage info => info.Instance,
        HealthMessage health => health.Instance,
        AlarmsMessage alarms => alarms.Instance,
        ReplyMessage reply => reply.Instance,
        _ => null,
    };

    public static string? SessionOf(ChairMessage? message) => message switch
    {
        InfoMessage info => info.Session,
        HealthMessage health => health.Session,
        AlarmsMessage alarms => alarms.Session,
        NumberedMessage numbered => numbered.Session,
        _ => null,
    };

    public static DateTimeOffset? TimeOf(ChairMessage? message) => message switch
    {
        InfoMessage info => info.Time,
        HealthMessage health => health.Time,
        AlarmsMessage alarms => alarms.Time,
        _ => null,
    };
}
