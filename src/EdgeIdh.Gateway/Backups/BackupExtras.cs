using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Gateway.Backups;

/// <summary>What a backup holds beside the store.</summary>
/// <param name="DataPath">Where the gateway's folder was. A restore looks there for later erasures.</param>
/// <param name="Settings">The settings file, unless it is the site's own or there is none.</param>
/// <param name="Erasures">How many the store had had, at the least.</param>
internal sealed record BackupExtras(
    string DataPath, SiteBackup? Site, byte[]? Settings, long Erasures, int Version = VersionedJson.PresentVersion)
{
    public static BackupExtras Of(GatewaySettings settings, long erasures, DateTimeOffset now)
    {
        SiteBackup? site = Directory.Exists(settings.IdentityPath) ? SiteBackup.Of(settings.IdentityPath, now) : null;
        byte[]? file = File.Exists(settings.SettingsPath) ? File.ReadAllBytes(settings.SettingsPath) : null;
        bool isInSite = site is not null && site.Files.Values.Any(content => content.SequenceEqual(file));
        return new BackupExtras(Path.GetFullPath(settings.DataPath), site, isInSite ? null : file, erasures);
    }

    /// <returns>Null for a backup of the store alone.</returns>
    /// <exception cref="BadInputException">It is no backup, is damaged, or is of a later version.</exception>
    public static BackupExtras? In(string backupPath)
    {
        try
        {
            if (Backup.ExtrasOf(backupPath) is not { } json)
                return null;

            BackupExtras? extras = JsonSerializer.Deserialize(json, BackupJson.Default.BackupExtras);
            if (extras?.Version > VersionedJson.PresentVersion)
                throw new BadInputException($"{backupPath}: a later version of EdgeIdh wrote it. Use that version.");
            return extras;
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{backupPath}: its settings are damaged. Use an earlier backup.", error);
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, BackupJson.Default.BackupExtras);
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(BackupExtras))]
internal sealed partial class BackupJson : JsonSerializerContext;
