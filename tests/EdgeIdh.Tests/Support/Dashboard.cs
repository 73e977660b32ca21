using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace EdgeIdh.Tests.Support;

/// <summary>An outside MQTT 3.1.1 client of one chair's topics, which knows only the published names. It can also play that chair.</summary>
internal sealed class Dashboard(string prefix) : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<(string Topic, string Payload)> _received = new();

    public static Task<Dashboard> ConnectAsync(Mosquitto broker) => ConnectAsync(broker.Port);

    public static async Task<Dashboard> ConnectAsync(int port, string chair = "u/c", string? filter = null)
    {
        var dashboard = new Dashboard($"edgeidh/v1/{chair}/");
        dashboard._client.ApplicationMessageReceivedAsync += message =>
        {
            dashboard._received.Enqueue((message.ApplicationMessage.Topic, message.ApplicationMessage.ConvertPayloadToString()));
            return Task.CompletedTask;
        };
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", port)
            .WithProtocolVersion(MqttProtocolVersion.V311);
        await dashboard._client.ConnectAsync(options.Build());
        filter ??= $"edgeidh/v1/{chair}/#";
        await dashboard._client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce);
        return dashboard;
    }

    /// <summary>A member as a CSV cell would hold it.</summary>
    public static string Cell(JsonNode? member) => member?.GetValueKind() switch
    {
        null => "",
        JsonValueKind.String => (string)member!,
        JsonValueKind.True => "1",
        JsonValueKind.False => "0",
        _ => member.ToJsonString(),
    };

    /// <summary>Every payload that is not empty, whatever its topic.</summary>
    public List<JsonNode> All() =>
        [.. _received.Select(message => message.Payload).OfType<string>().Select(payload => JsonNode.Parse(payload)!)];

    public List<JsonNode> On(string topic)
    {
        var messages = _received.Where(message => message.Topic == prefix + topic && message.Payload is not null);
        return [.. messages.Select(message => JsonNode.Parse(message.Payload)!)];
    }

    public async Task<JsonNode> WaitForAsync(string topic, Func<JsonNode, bool>? match = null)
    {
        await Wait.UntilAsync(() => On(topic).Any(match ?? (_ => true)), $"a message on {topic}");
        return On(topic).Last(match ?? (_ => true));
    }

    /// <summary>Sends a command and gives the next reply.</summary>
    public async Task<JsonNode> AskAsync(string payload, bool retain = false)
    {
        int before = On("replies").Count;
        await _client.PublishStringAsync(prefix + "commands", payload, MqttQualityOfServiceLevel.AtLeastOnce, retain);
        await Wait.UntilAsync(() => On("replies").Count > before, $"a reply to {payload[..Math.Min(80, payload.Length)]}");
        return On("replies")[before];
    }

    /// <summary>Publishes as the chair would.</summary>
    /// <param name="json">Single quotes stand for double ones.</param>
    public Task SayAsync(string topic, string json, bool retain = false) =>
        PublishAsync(prefix + topic, System.Text.Encoding.UTF8.GetBytes(json.Replace('\'', '"')), retain);

    public Task PublishAsync(
        string wholeTopic,
        byte[] payload,
        bool retain = false,
        MqttQualityOfServiceLevel quality = MqttQualityOfServiceLevel.AtLeastOnce) =>
        _client.PublishBinaryAsync(wholeTopic, payload, quality, retain);

    public void Dispose() => _client.Dispose();
}
