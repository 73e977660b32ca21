using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Site.Identities;

/// <summary>What an identity may do on the broker. The embedded broker and Mosquitto's ACL both follow it.</summary>
public sealed class TopicRights
{
    private const string Everything = $"{ChairId.TopicRoot}/#";
    private const string AllUploads = $"{UploadTopics.Root}/#";
    private const string AllResearch = $"{ChairId.ResearchRoot}/#";

    // Nothing with a patient's code in it.
    private static readonly Topic[] ReadByModels = [Topic.Features, Topic.Unblinded, Topic.Replies];

    private readonly bool _readsEveryChair;

    public TopicRights(Identity identity)
    {
        if (identity.Chair is { } chair)
        {
            IEnumerable<string> own = Enum.GetValues<Topic>().Where(IsWrittenByChair).Select(chair.TopicName);
            Reads = [$"{ChairId.TopicRoot}/{chair}/#", UploadTopics.AnswersTo(chair), chair.TopicName(Topic.Scores)];
            Writes = [.. own, UploadTopics.RequestsOf(chair)];
        }
        else if (identity.Model is not null)
        {
            Reads = [.. ReadByModels.Select(ChairId.FilterOf)];
            Writes = [ChairId.FilterOf(Topic.Scores)];
        }
        else
        {
            bool isGateway = identity == Identity.Gateway;
            _readsEveryChair = true;
            Reads = isGateway ? [Everything, AllUploads] : [Everything];
            Writes = isGateway ? [Everything, AllUploads, AllResearch] : [];
        }
    }

    /// <summary>Topics and filters, as are the next.</summary>
    public IReadOnlyList<string> Reads { get; }

    public IReadOnlyList<string> Writes { get; }

    public bool MayPublish(string topic) => Writes.Any(right => Covers(right, topic));

    /// <summary>
    /// Nothing can be published outside our topics, and the embedded broker passes no upload on, and no research to a
    /// dashboard. So whoever may read every chair may use any filter.
    /// </summary>
    public bool MaySubscribe(string filter) => _readsEveryChair || Reads.Any(right => Covers(right, filter));

    /// <summary>A chair that could write its own receipts or commands could forge the gateway's word.</summary>
    private static bool IsWrittenByChair(Topic topic) =>
        topic.Name() is not ("commands" or "receipts" or "gateway_alarms" or "scores");

    /// <param name="name">A topic, or a filter that must match nothing beyond the right.</param>
    private static bool Covers(string right, string name)
    {
        if (right.EndsWith('#'))
            return name.AsSpan().StartsWith(right.AsSpan(..^1));
        if (!right.Contains('+', StringComparison.Ordinal))
            return name == right;

        string[] allowed = right.Split('/');
        string[] asked = name.Split('/');
        return allowed.Length == asked.Length && allowed.Zip(asked).All(level => Allows(level.First, level.Second));
    }

    private static bool Allows(string right, string level) => right == level || (right == "+" && level != "#");
}
