using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Site.Authority;

/// <summary>A site's files, or a part of them, by their paths in its folder.</summary>
public sealed record SiteBackup(
    DateTimeOffset Made, IReadOnlyDictionary<string, byte[]> Files, int Version = VersionedJson.PresentVersion)
{
    private const string Gateway = SiteFolder.GatewayName;
    private const string Settings = $"{Gateway}/{SiteFolder.GatewaySettingsName}";
    private const string GatewaysAuthority = $"{Gateway}/{Credentials.AuthorityName}";

    // Anything larger is somebody's package or archive, and no part of the site.
    private const long LargestFileBytes = 8 << 20;

    private static readonly string[] AuthorityFiles =
        [SiteFolder.KeyName, SiteFolder.RegisterName, Credentials.AuthorityName];

    /// <summary>Without it the site admits its chairs, but can issue and revoke no certificate.</summary>
    public bool HasAuthority() => AuthorityFiles.All(Files.ContainsKey);

    /// <summary>The gateway's folder, and the authority too if this user may read it.</summary>
    public static SiteBackup Of(string gatewayFolder, DateTimeOffset now)
    {
        var backup = new SiteBackup(now, Read(gatewayFolder, Gateway));
        try
        {
            return IsInSite(gatewayFolder) ? backup.With(OfAuthority(gatewayFolder, now)) : backup;
        }
        catch (UnauthorizedAccessException)
        {
            // An installed gateway is not meant to read it.
            return backup;
        }
    }

    /// <summary>The key, the register and the dashboards' identities.</summary>
    /// <exception cref="UnauthorizedAccessException">They are another user's.</exception>
    public static SiteBackup OfAuthority(string gatewayFolder, DateTimeOffset now)
    {
        const string Dashboards = "dashboards";

        string site = SiteOf(gatewayFolder);
        Dictionary<string, byte[]> files = Read(Path.Combine(site, Dashboards), Dashboards);
        foreach (string name in AuthorityFiles.Where(name => File.Exists(Path.Combine(site, name))))
            files[name] = File.ReadAllBytes(Path.Combine(site, name));
        return new SiteBackup(now, files);
    }

    /// <summary>Whether the authority is on this machine. A gateway's folder may come from another.</summary>
    public static bool IsInSite(string gatewayFolder) =>
        File.Exists(Path.Combine(SiteOf(gatewayFolder), SiteFolder.RegisterName));

    public static string SettingsPathIn(string sitePath) => Path.Combine(sitePath, Settings);

    /// <summary>Adds a copy of the authority, if it is this site's and no older than any that is here.</summary>
    public SiteBackup With(SiteBackup? authority)
    {
        if (authority is null || !IsOwn(authority.Files.GetValueOrDefault(Credentials.AuthorityName)))
            return this;
        if (HasAuthority() && authority.Made < Made)
            return this;

        var files = new Dictionary<string, byte[]>(Files);
        foreach ((string name, byte[] content) in authority.Files)
            files[name] = content;
        return this with { Files = files };
    }

    /// <summary>
    /// Writes the site into a folder. The settings go last, so that a restore which is cut short can be run again.
    /// </summary>
    /// <param name="database">Null to leave that setting as it was.</param>
    /// <returns>False if the folder has this site already. It is then left as it is.</returns>
    /// <exception cref="BadInputException">The folder has another site.</exception>
    public bool RestoreTo(string sitePath, string dataPath, string? database)
    {
        sitePath = Path.GetFullPath(sitePath);
        string[] authorities =
            [Path.Combine(sitePath, Credentials.AuthorityName), Path.Combine(sitePath, GatewaysAuthority)];
        if (!authorities.Where(File.Exists).Select(File.ReadAllBytes).All(IsOwn))
        {
            throw new BadInputException(
                $"{sitePath}: it holds another site, which would not admit this backup's chairs. "
                + "Move it away, or give --site another folder.");
        }

        if (File.Exists(SettingsPathIn(sitePath)))
            return false;

        PrivateFiles.MakeFolder(sitePath);
        foreach ((string name, byte[] content) in Files.Where(file => file.Key != Settings))
            PrivateFiles.Write(MakePlace(sitePath, name), file => file.Write(content));

        string gatewayFolder = Path.Combine(sitePath, Gateway);
        if (HasAuthority())
            SiteFolder.RewriteGatewayFiles(sitePath);
        new GatewaySettingsFile(gatewayFolder).Restore(Files.GetValueOrDefault(Settings), dataPath, database);
        return true;
    }

    private static string SiteOf(string gatewayFolder) => Path.GetFullPath(Path.Combine(gatewayFolder, ".."));

    private static Dictionary<string, byte[]> Read(string folder, string prefix)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 1 };
        FileInfo[] found = Directory.Exists(folder) ? new DirectoryInfo(folder).GetFiles("*", options) : [];
        Dictionary<string, byte[]> files = [];
        foreach (FileInfo file in found.Where(file => file.Length <= LargestFileBytes))
        {
            string name = Path.GetRelativePath(folder, file.FullName).Replace(Path.DirectorySeparatorChar, '/');
            try
            {
                // An update on offer is large, and can be offered again.
                if (!name.StartsWith("updates/", StringComparison.Ordinal))
                    files[$"{prefix}/{name}"] = File.ReadAllBytes(file.FullName);
            }
            catch (UnauthorizedAccessException) when (name != Credentials.KeyName)
            {
                // The gateway runs without it, so it is something like root's copy of the settings.
            }
        }

        return files;
    }

    /// <summary>Makes the folders on the way to a file, each with the owner of the one above.</summary>
    private static string MakePlace(string sitePath, string name)
    {
        string[] parts = name.Split('/');
        if (parts.Any(part => part is "" or "." or ".."))
            throw new BadInputException($"The backup names a file outside its site, {name}. Use another backup.");

        string folder = sitePath;
        foreach (string part in parts[..^1])
            folder = PrivateFiles.MakeFolder(Path.Combine(folder, part));
        return Path.Combine(folder, parts[^1]);
    }

    private bool IsOwn(byte[]? certificate) =>
        certificate is not null && certificate.SequenceEqual(Files.GetValueOrDefault(GatewaysAuthority));
}
