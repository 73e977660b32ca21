using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>The payload of <c>gateway_alarms</c>.</summary>
internal sealed record GatewayAlarmsMessage(DateTimeOffset Time, IReadOnlyList<PublishedAlarm> Active);

/// <param name="Storing">False while the store is down.</param>
internal sealed record Heartbeat(DateTimeOffset Time, bool Storing);

internal sealed record RemovedChair(string Unit, string Chair);

[JsonSerializable(typeof(ChairView))]
[JsonSerializable(typeof(GatewayAlarmsMessage))]
[JsonSerializable(typeof(Heartbeat))]
[JsonSerializable(typeof(RemovedChair))]
internal sealed partial class LiveJson : JsonSerializerContext
{
    public static LiveJson Styled { get; } = new(JsonStyle.NewOptions());
}
