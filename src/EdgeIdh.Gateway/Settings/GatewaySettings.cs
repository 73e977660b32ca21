using EdgeIdh.Messaging;
using EdgeIdh.Site;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Gateway.Settings;

/// <param name="DataPath">The folder for the SQLite store.</param>
public sealed record GatewaySettings(string DataPath)
{
    /// <summary>
    /// Four times what one gateway is meant to serve. It bounds the memory that made-up ids can take.
    /// </summary>
    internal const int MostChairs = 20_000;

    /// <summary>Where HTTP is served. Port 0 takes any free one.</summary>
    public Uri Listen { get; init; } = new("http://127.0.0.1:8080");

    /// <summary>Where the embedded broker listens. Port 0 takes any free one.</summary>
    public BrokerAddress MqttListen { get; init; } = new("127.0.0.1", 1883);

    /// <summary>An outside broker, or the nodes of a cluster; empty for the embedded one.</summary>
    public IReadOnlyList<BrokerAddress> Brokers { get; init; } = [];

    /// <summary>The gateway's own, which every <c>https://</c> and <c>mqtts://</c> address needs.</summary>
    public Credentials? Credentials { get; init; }

    /// <summary>It has a site's identity, whether or not that has been read into <see cref="Credentials"/>.</summary>
    public bool IsSite { get => field || Credentials is not null; init; }

    /// <summary>Nobody has said where <see cref="DataPath"/> is, other than by where the gateway is started.</summary>
    public bool DataFollowsWorkingFolder { get; init; }

    /// <summary>A PostgreSQL connection string or URL; null for SQLite.</summary>
    public string? Database { get; init; }

    /// <summary>The units that this gateway serves; empty for all.</summary>
    public IReadOnlyList<string> Units { get; init; } = [];

    /// <summary>Chairs with no board that the gateway runs itself, beside any that an administrator adds.</summary>
    public IReadOnlyList<HostedChairSetting> HostedChairs { get; init; } = [];

    /// <summary>What runs them; null for a gateway that hosts none.</summary>
    public IChairHost? ChairHost { get; init; }

    /// <summary>How long a session is kept; null for ever.</summary>
    public TimeSpan? Retention { get; init; }

    /// <summary>How long a session's features stay whole for SQL to read; null to pack them as it ends.</summary>
    public TimeSpan? PackAfter { get; init; }

    /// <summary>Null to send no HL7.</summary>
    public Hl7Settings? Hl7 { get; init; }

    /// <summary>Who is told of an alarm that nobody answers, in order.</summary>
    public IReadOnlyList<ReceiverSettings> Receivers { get; init; } = [];

    public MachineSettings Machines { get; init; } = new();

    /// <summary>Whether the clock that the gateway is given is set from the network.</summary>
    internal Func<bool> HasNetworkTime { get; init; } = NetworkTime.IsSet;

    public BackupSettings Backups { get; init; } = new();

    /// <summary>The file that these settings came from, which backups hold; null if none.</summary>
    public string? SettingsPath { get; init; }

    /// <summary>The folder of its identity, whether or not that has been read into <see cref="Credentials"/>.</summary>
    public string? IdentityPath { get => field ?? Credentials?.Folder; init; }

    internal string BackupPath => Backups.Folder ?? Path.Combine(DataPath, "backups");

    /// <summary>A site makes backups unless it is told not to. Any other gateway makes them if it is told to.</summary>
    internal int BackupsKept => Backups.Keep ?? (IsSite || Backups.Folder is not null ? BackupSettings.UsuallyKept : 0);

    internal bool Serves(string unit) => Units.Count == 0 || Units.Contains(unit);
}
