using System.Diagnostics;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>An MQTT client that publishes what a chair in a session does, at a chair's pace, from recorded features.</summary>
internal sealed class PlayedChair(ChairId id, string[] featureTails) : IDisposable
{
    /// <summary>An alarm's reason is this and then the timestamp at which it was sent.</summary>
    public const string Mark = "Sent at ";

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private int _revision;

    public int Published { get; private set; }

    public long Receipted { get; private set; }

    public async Task ConnectAsync(int port)
    {
        _client.ApplicationMessageReceivedAsync += received =>
        {
            if (received.ApplicationMessage.Topic == id.TopicName(Topic.Receipts))
                Receipted = Receipt.Parse(received.ApplicationMessage.Payload)!.Seq;
            return Task.CompletedTask;
        };

        // MQTTnet polls for a keep-alive ten times a second, which thousands of clients in one process cannot afford.
        // Under MQTT 5, Mosquitto would impose one.
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithNoKeepAlive();
        await _client.ConnectAsync(options.Build());
        foreach (Topic topic in (Topic[])[Topic.Commands, Topic.Receipts])
            await _client.SubscribeAsync(id.TopicName(topic), MqttQualityOfServiceLevel.AtLeastOnce);
        await SayAsync(Topic.Status, """{"online":true}""");
        await SayAsync(Topic.Info, """{"session":"s","speed":1,"source_kind":"simulated"}""");
        await SayAsync(Topic.Alarms, """{"revision":0,"session":"s","active":[]}""");
    }

    /// <summary>Call every five seconds.</summary>
    public Task StepAsync(bool withFeatures)
    {
        const string Usual =
            "'sample_rate_hz':1000,'lost_samples':0,'backlog':1,'disk_free_mb':20000,'temperature_c':52.1";
        string own = $"'time':'{Now}','session':'s','time_s':{5 * Published},'alarms_revision':{_revision}";
        Task health = SayAsync(Topic.Health, $"{{{own},{Usual}}}".Replace('\'', '"'));
        if (!withFeatures)
            return health;

        Published++;
        string row = $$"""{"session":"s","seq":{{Published}},"time":"{{Now}}",{{featureTails[600 + Published]}}""";
        return Task.WhenAll(health, SayAsync(Topic.Features, row));
    }

    public Task RaiseAsync()
    {
        string alarm = $"\"alarm\":\"low_pressure\",\"priority\":\"high\",\"state\":\"raised\",\"reason\":\"{Mark}{Stopwatch.GetTimestamp()}\"";
        return Task.WhenAll(
            SayAsync(Topic.Alarms, $$"""{"time":"{{Now}}","revision":{{++_revision}},"session":"s","active":[{{{alarm}}}]}"""),
            SayAsync(Topic.Events, $$"""{"session":"s","seq":{{++Published}},"time":"{{Now}}","type":"alarm",{{alarm}}}"""));
    }

    public void Dispose() => _client.Dispose();

    private static string Now => Wire.Text(DateTimeOffset.UtcNow);

    private Task<MqttClientPublishResult> SayAsync(Topic topic, string json) =>
        _client.PublishAsync(BrokerConnection.ToMqtt(id, new Message(topic, System.Text.Encoding.UTF8.GetBytes(json))));
}
