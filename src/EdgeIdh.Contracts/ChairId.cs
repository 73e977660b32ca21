namespace EdgeIdh.Contracts;

/// <summary>The last level of a chair's topics.</summary>
public enum Topic
{
    Status,
    Info,
    Health,
    Features,
    Events,
    Alarms,
    Commands,
    Replies,
    Receipts,
    Waveform,

    /// <summary>The gateway's own alarms about a chair.</summary>
    GatewayAlarms,

    /// <summary>What a chair whose disk has failed leaves for its own next run.</summary>
    Checkpoint,

    /// <summary>A blinded session's rows of features with nothing hidden, for researchers' models alone.</summary>
    Unblinded,

    /// <summary>What those models send back.</summary>
    Scores,
}

/// <summary>Which chair of which unit, and so where its topics are.</summary>
public sealed record ChairId
{
    public const string TopicRoot = "edgeidh/v1";

    /// <summary>Apart from all else, so that no dashboard's filter can bring a nurse what a study hides.</summary>
    public const string ResearchRoot = "edgeidh-research/v1";

    private const int LongestName = 64;

    /// <exception cref="BadInputException">A name could not be one level of a topic, or a folder.</exception>
    public ChairId(string unit, string chair)
    {
        Unit = Checked(unit, "unit");
        Chair = Checked(chair, "chair");
    }

    public string Unit { get; }

    public string Chair { get; }

    /// <summary>The chair and topic that a topic's name stands for, or null if it is not one of ours.</summary>
    public static (ChairId Chair, Topic Topic)? Parse(string topicName)
    {
        if (topicName.Split('/') is not [_, _, var unit, var chair, var last])
            return null;
        if (!IsName(unit) || !IsName(chair))
            return null;
        if (Names.Find<Topic>(last) is not { } topic || topic.Name() != last)
            return null;
        return topicName.StartsWith($"{RootOf(topic)}/", StringComparison.Ordinal)
            ? (new ChairId(unit, chair), topic)
            : null;
    }

    /// <summary>The filter for one topic of every chair.</summary>
    public static string FilterOf(Topic topic) => $"{RootOf(topic)}/+/+/{topic.Name()}";

    public string TopicName(Topic topic) => $"{RootOf(topic)}/{Unit}/{Chair}/{topic.Name()}";

    public override string ToString() => $"{Unit}/{Chair}";

    /// <summary>Whether text could be the id of a unit, a chair or a session.</summary>
    public static bool IsName(string name) =>
        name.Length is > 0 and <= LongestName && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_');

    private static string RootOf(Topic topic) => topic is Topic.Unblinded or Topic.Scores ? ResearchRoot : TopicRoot;

    private static string Checked(string name, string what) => IsName(name)
        ? name
        : throw new BadInputException(
            $"\"{name}\" cannot be a {what}'s id. Use 1 to {LongestName} letters, digits, hyphens and underscores.");
}
