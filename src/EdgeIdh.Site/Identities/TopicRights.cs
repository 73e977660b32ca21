using EdgeIdh.Contracts;

namespace EdgeIdh.Site.Identities;

/// <summary>What an identity may do on the broker. The embedded broker and Mosquitto's ACL both follow it.</summary>
public sealed class TopicRights
{
    private const string Everything = $"{ChairId.TopicRoot}/#";

    public TopicRights(Identity identity)
    {
        if (identity.Chair is { } chair)
        {
            Reads = $"{ChairId.TopicRoot}/{chair}/#";
            Writes = [.. Enum.GetValues<Topic>().Where(IsWrittenByChair).Select(chair.TopicName)];
        }
        else
        {
            Reads = Everything;
            Writes = identity == Identity.Gateway ? [Everything] : [];
        }
    }

    /// <summary>A filter that ends in <c>#</c>.</summary>
    public string Reads { get; }

    public IReadOnlyList<string> Writes { get; }

    public bool MayPublish(string topic) => Writes.Any(right => Covers(right, topic));

    /// <summary>Nothing can be published outside our topics, so whoever may read them all may use any filter.</summary>
    public bool MaySubscribe(string filter) => Reads == Everything || Covers(Reads, filter);

    /// <summary>A chair that could write its own receipts or commands could forge the gateway's word.</summary>
    private static bool IsWrittenByChair(Topic topic) =>
        topic.Name() is not ("commands" or "receipts" or "gateway_alarms");

    private static bool Covers(string right, string name) =>
        right.EndsWith('#') ? name.AsSpan().StartsWith(right.AsSpan(..^1)) : name == right;
}
