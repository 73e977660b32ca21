using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>The payload of <c>gateway_alarms</c>.</summary>
internal sealed record GatewayAlarmsMessage(DateTimeOffset Time, IReadOnlyList<PublishedAlarm> Active);

/// <param name="Storing">False while the store is down.</param>
/// <param name="KnowsChairs">False until the store has said which chairs there were before the gateway started.</param>
/// <param name="Clock">Its <see cref="ClockStanding"/>.</param>
internal sealed record Heartbeat(DateTimeOffset Time, bool Storing, bool KnowsChairs, string Clock);

internal sealed record RemovedChair(string Unit, string Chair);

[JsonSerializable(typeof(ChairView))]
[JsonSerializable(typeof(GatewayAlarmsMessage))]
[JsonSerializable(typeof(Heartbeat))]
[JsonSerializable(typeof(RemovedChair))]
[JsonSerializable(typeof(SavedDevice[]))]
internal sealed partial class LiveJson : JsonSerializerContext
{
    public static LiveJson Styled { get; } = new(JsonStyle.NewOptions());
}
