using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Cli.Settings;

/// <summary>The settings of the two webhooks that are told of unanswered alarms.</summary>
internal static class EscalationSection
{
    private const string FirstKey = "escalate";
    private const string SecondKey = "escalate_second";
    private const double LongestWaitS = 86_400;

    private static readonly TimeSpan UsualWait = TimeSpan.FromSeconds(60);

    public static SettingFlag First { get; } =
        new("--escalate", "URL", FirstKey, "Post there each red alarm or lost chair that nobody answers");

    public static SettingFlag FirstAfter { get; } =
        new("--escalate-after", "SECONDS", $"{FirstKey}_after", "How long it must have sounded [default: 60]");

    public static SettingFlag Second { get; } =
        new("--escalate-second", "URL", SecondKey, "Post there too, if it is still unanswered later");

    public static SettingFlag SecondAfter { get; } = new(
        "--escalate-second-after",
        "SECONDS",
        $"{SecondKey}_after",
        "How long it must have sounded in all [default: twice the first wait]");

    /// <returns>In the order in which they are told.</returns>
    /// <exception cref="BadInputException">A value cannot be used, or the two do not fit together.</exception>
    public static ReceiverSettings[] Read(SettingValues values)
    {
        ReceiverSettings? first = ReadReceiver(values, FirstKey, UsualWait);
        ReceiverSettings? second = ReadReceiver(values, SecondKey, 2 * (first?.After ?? UsualWait));
        if (second is null)
            return first is null ? [] : [first];

        if (first is null)
            throw new BadInputException($"{SecondKey}: there is no first receiver. Give {FirstKey} as well.");
        if (second.After < first.After)
        {
            throw new BadInputException(
                $"{SecondAfter.Key}: it counts from when the alarm began, so give at least {FirstAfter.Key}, "
                + $"which is {first.After.TotalSeconds}.");
        }

        return [first, second];
    }

    /// <returns>Null with no address. The rest is still read, so that taking it out leaves no key unknown.</returns>
    private static ReceiverSettings? ReadReceiver(SettingValues values, string key, TimeSpan usualWait)
    {
        string? address = values.Parsed(key, ReceiverSettings.CheckAddress);

        // Other settings end in their unit, so this one may too.
        TimeSpan? waitWithUnit = Seconds(values, $"{key}_after_s", 0, LongestWaitS);
        TimeSpan wait = Seconds(values, $"{key}_after", 0, LongestWaitS) ?? waitWithUnit ?? usualWait;
        var usual = new ReceiverSettings(address ?? "", wait);
        ReceiverSettings receiver = usual with
        {
            Name = values.Text($"{key}_name"),
            Format = values.Parsed($"{key}_format", Choices.Parse<ReceiverFormat>),
            Template = values.Text($"{key}_template"),
            ContentType = values.Text($"{key}_content_type"),
            Headers = values.Parsed($"{key}_headers", ReceiverSettings.ParseHeaders) ?? [],
            AuthorityPath = values.Text($"{key}_ca_file"),
            Timeout = Seconds(values, $"{key}_timeout_s", 1, 120) ?? usual.Timeout,
        };
        return address is null ? null : receiver;
    }

    private static TimeSpan? Seconds(SettingValues values, string key, double lowest, double highest) =>
        values.Parsed<TimeSpan?>(key, text => TimeSpan.FromSeconds(Numbers.Real(text, lowest, highest)));
}
