using EdgeIdh.Contracts;
using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeIdh.Messaging.Uploads;

/// <summary>
/// Where recordings travel. They have a root of their own, so that no right to <c>edgeidh/#</c> and no subscription to
/// it takes them in.
/// </summary>
public static class UploadTopics
{
    public const string Root = "edgeidh-recordings/v1";

    private const string Requests = "requests";

    public static string RequestsOf(ChairId chair) => $"{Root}/{chair}/{Requests}";

    public static string AnswersTo(ChairId chair) => $"{Root}/{chair}/answers";

    /// <param name="unit">An id, or <c>+</c> for every unit.</param>
    public static string RequestsIn(string unit) => $"{Root}/{unit}/+/{Requests}";

    /// <returns>Null unless it is the topic of a chair's requests.</returns>
    public static ChairId? SenderOf(string topicName)
    {
        if (!topicName.StartsWith(Root, StringComparison.Ordinal))
            return null;
        if (topicName[Root.Length..].Split('/') is not ["", var unit, var chair, Requests])
            return null;
        return ChairId.IsName(unit) && ChairId.IsName(chair) ? new ChairId(unit, chair) : null;
    }

    /// <summary>All but pieces ask for the broker's acknowledgement, which is how a refusal shows.</summary>
    public static MqttApplicationMessage ToMqtt(ChairId chair, UploadRequest request) => new()
    {
        Topic = RequestsOf(chair),
        PayloadSegment = request.ToPayload(),
        QualityOfServiceLevel = request is RecordingPiece
            ? MqttQualityOfServiceLevel.AtMostOnce
            : MqttQualityOfServiceLevel.AtLeastOnce,
    };

    public static MqttApplicationMessage ToMqtt(ChairId chair, UploadAnswer answer) =>
        new() { Topic = AnswersTo(chair), PayloadSegment = answer.ToPayload() };
}
