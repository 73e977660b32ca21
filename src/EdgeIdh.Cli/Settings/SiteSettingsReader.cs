using EdgeIdh.Contracts;
using EdgeIdh.Site.Chairs;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Cli.Settings;

/// <summary>The settings that tie a chair or a gateway to its site. No key is read until a command asks for it.</summary>
internal sealed class SiteSettingsReader
{
    private readonly string? _identityPath;
    private readonly UpkeepSettings _upkeep;

    public SiteSettingsReader(SettingValues values)
    {
        var usual = new UpkeepSettings();
        _identityPath = values.Parsed(IdentityFlag.Key, path => path.Length > 0 ? path : throw new BadInputException("It is empty. Give a folder that 'edgeidh provision' made."));
        _upkeep = usual with
        {
            Gateway = values.Parsed("gateway", ParseGateway),
            CheckEvery = values.Number("update.check_s", 0.1, 86_400) is { } checkS ? TimeSpan.FromSeconds(checkS) : usual.CheckEvery,
            TrialLimit = values.Number("update.trial_s", 1, 86_400) is { } trialS ? TimeSpan.FromSeconds(trialS) : usual.TrialLimit,
        };
    }

    public static SettingFlag IdentityFlag { get; } = new("--identity", "DIR", "identity", "The folder of the key and certificate, for mqtts:// and https://");

    /// <returns>Null if no identity is set.</returns>
    /// <exception cref="BadInputException">It cannot be read, or is somebody else's.</exception>
    public Credentials? Open(Identity expected) => _identityPath is null ? null
        : new Credentials(_identityPath) is var credentials && credentials.Identity == expected ? credentials
        : throw new BadInputException($"{_identityPath}: this is the identity of {credentials.Identity}, and this is {expected}. Give its own folder, or correct --unit and --chair.");

    /// <exception cref="BadInputException">The identity cannot be used, or is needed and not set.</exception>
    public UpkeepSettings OpenChair(Identity chair) => (_upkeep with { Credentials = Open(chair) }) is not { Gateway: not null, Credentials: null } and var upkeep ? upkeep
        : throw new BadInputException($"{_upkeep.Gateway}: a chair checks in with its certificate. Give --identity a folder that 'edgeidh provision' made.");

    private static Uri ParseGateway(string text) => Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url is { Scheme: "https", PathAndQuery: "/", UserInfo: "" }
        ? url
        : throw new BadInputException("That is not a gateway's address. Give it as https://HOST:PORT.");
}
