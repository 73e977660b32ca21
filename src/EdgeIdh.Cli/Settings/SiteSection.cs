using System.ComponentModel.DataAnnotations;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Chairs;
using EdgeIdh.Site.Identities;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

internal sealed class UpdateOptions(UpkeepSettings usual)
{
    [Range(0.1, 86_400)]
    public double CheckS { get; set; } = usual.CheckEvery.TotalSeconds;

    [Range(1.0, 86_400)]
    public double TrialS { get; set; } = usual.TrialLimit.TotalSeconds;
}

/// <summary>The settings that tie a chair or a gateway to its site. No key is read until it is asked for.</summary>
internal sealed class SiteSection
{
    public const string IdentityKey = "identity";

    private const string Remedy = "a folder that 'edgeidh provision' made";

    private readonly string? _identityPath;
    private readonly UpkeepSettings _upkeep;

    public SiteSection(SettingValues values)
    {
        var usual = new UpdateOptions(new UpkeepSettings());
        UpdateOptions update = values.Bind("update", usual, (given, options) => given.Bind(options));
        _identityPath = values.Parsed(IdentityKey, CheckIdentityPath);
        _upkeep = new UpkeepSettings
        {
            Gateway = values.Parsed("gateway", ParseGateway),
            CheckEvery = TimeSpan.FromSeconds(update.CheckS),
            TrialLimit = TimeSpan.FromSeconds(update.TrialS),
        };
    }

    /// <returns>Null if no identity is set.</returns>
    /// <exception cref="BadInputException">It cannot be read, or is somebody else's.</exception>
    public Credentials? Open(Identity expected)
    {
        if (_identityPath is null)
            return null;

        var credentials = new Credentials(_identityPath);
        if (credentials.Identity == expected)
            return credentials;
        throw new BadInputException(
            $"{_identityPath}: this is the identity of {credentials.Identity}, and this is {expected}. "
            + "Give its own folder, or correct --unit and --chair.");
    }

    /// <exception cref="BadInputException">The identity cannot be used, or is needed and not set.</exception>
    public UpkeepSettings OpenChair(Identity chair)
    {
        Credentials? credentials = Open(chair);
        if (_upkeep.Gateway is not null && credentials is null)
        {
            throw new BadInputException(
                $"{_upkeep.Gateway}: a chair checks in with its certificate. Give --identity {Remedy}.");
        }

        return _upkeep with { Credentials = credentials };
    }

    private static string CheckIdentityPath(string path) =>
        path.Length > 0 ? path : throw new BadInputException($"It is empty. Give {Remedy}.");

    private static Uri ParseGateway(string text)
    {
        bool isUrl = Uri.TryCreate(text, UriKind.Absolute, out Uri? url);
        if (isUrl && url is { Scheme: "https", PathAndQuery: "/", UserInfo: "" })
            return url;
        throw new BadInputException("That is not a gateway's address. Give it as https://HOST:PORT.");
    }
}
