using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Site.Identities;

/// <summary>What an identity may do on the broker. The embedded broker and Mosquitto's ACL both follow it.</summary>
public sealed class TopicRights
{
    private const string Everything = $"{ChairId.TopicRoot}/#";
    private const string AllUploads = $"{UploadTopics.Root}/#";

    private readonly bool _readsEveryChair;

    public TopicRights(Identity identity)
    {
        if (identity.Chair is { } chair)
        {
            IEnumerable<string> own = Enum.GetValues<Topic>().Where(IsWrittenByChair).Select(chair.TopicName);
            Reads = [$"{ChairId.TopicRoot}/{chair}/#", UploadTopics.AnswersTo(chair)];
            Writes = [.. own, UploadTopics.RequestsOf(chair)];
        }
        else
        {
            bool isGateway = identity == Identity.Gateway;
            _readsEveryChair = true;
            Reads = isGateway ? [Everything, AllUploads] : [Everything];
            Writes = isGateway ? [Everything, AllUploads] : [];
        }
    }

    /// <summary>Topics, and filters that end in <c>#</c>.</summary>
    public IReadOnlyList<string> Reads { get; }

    public IReadOnlyList<string> Writes { get; }

    public bool MayPublish(string topic) => Writes.Any(right => Covers(right, topic));

    /// <summary>
    /// Nothing can be published outside our topics, and the embedded broker passes no upload on. So whoever may read
    /// every chair may use any filter.
    /// </summary>
    public bool MaySubscribe(string filter) => _readsEveryChair || Reads.Any(right => Covers(right, filter));

    /// <summary>A chair that could write its own receipts or commands could forge the gateway's word.</summary>
    private static bool IsWrittenByChair(Topic topic) =>
        topic.Name() is not ("commands" or "receipts" or "gateway_alarms");

    private static bool Covers(string right, string name) =>
        right.EndsWith('#') ? name.AsSpan().StartsWith(right.AsSpan(..^1)) : name == right;
}
