using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Gateway.Backups;

/// <summary>
/// An installed gateway may not read its site's key, and so cannot back it up. A timer of root's puts this file among
/// the backups. It stays root's, so the gateway cannot read the key there either.
/// </summary>
public static class AuthorityCopy
{
    private const string FileName = "authority.json";

    /// <returns>Where it was written; null if there is no authority here, or no folder of backups yet.</returns>
    public static string? Write(GatewaySettings settings)
    {
        if (settings.IdentityPath is not { } identity || !SiteBackup.IsInSite(identity))
            return null;
        if (!Directory.Exists(settings.BackupPath))
            return null;

        string path = PathIn(settings.BackupPath);
        string draft = $"{path}.new";
        File.Delete(draft);
        using (var file = new WholeFile(draft))
        {
            var authority = SiteBackup.OfAuthority(identity, DateTimeOffset.UtcNow);
            JsonSerializer.Serialize(file.Stream, authority, BackupJson.Default.SiteBackup);
            file.Commit();
        }

        File.Move(draft, path, overwrite: true);
        return path;
    }

    /// <returns>Null if the folder has none.</returns>
    /// <exception cref="BadInputException">It is damaged.</exception>
    internal static SiteBackup? Read(string folder) => File.Exists(PathIn(folder))
        ? VersionedJson.Load(PathIn(folder), BackupJson.Default.SiteBackup, "Use another copy of it, or move it away.")
        : null;

    internal static string PathIn(string folder) => Path.Combine(folder, FileName);
}
