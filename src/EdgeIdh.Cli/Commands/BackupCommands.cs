using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Backups;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site;
using EdgeIdh.Site.Authority;

namespace EdgeIdh.Cli.Commands;

internal static class BackupCommands
{
    private static readonly Argument<string?> NewFile =
        new("FILE") { Description = "The file to write", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Argument<string> OldFile =
        new("FILE") { Description = "A daily backup, or a file that 'backup' wrote" };

    private static readonly Switch Authority =
        new("--authority", "In place of FILE: put the site's key among the daily backups, for this user alone");

    private static readonly Flag SitePath =
        new("--site", "DIR", "Where the backup's site goes [default: where 'provision' would make one]");

    public static Command Backup()
    {
        const string Summary = "Write a gateway's store, settings and site to a file. The gateway may be running.";
        var command = new Command("backup", Summary) { NewFile, Authority };
        command.With(Flags.Config, GatewayCommand.Data, GatewayCommand.Database);
        command.SetAction((parsed, _) => BackUpAsync(parsed));
        return command;
    }

    public static Command Restore()
    {
        const string Summary = "Make a gateway from a backup: its store, and its site if this machine has none.";
        var command = new Command("restore", Summary) { OldFile, SitePath };
        command.With(Flags.Config, GatewayCommand.Data, GatewayCommand.Database);
        command.SetAction(RestoreAsync);
        return command;
    }

    private static async Task BackUpAsync(ParseResult parsed)
    {
        string? path = parsed.GetValue(NewFile);
        if (parsed.GetValue(Authority) == path is { Length: > 0 })
            throw new BadInputException("Give the file to write, such as copy.db, or else --authority.");

        GatewaySettings settings = GatewayCommand.StoreSettings(parsed);
        if (string.IsNullOrEmpty(path))
        {
            string? written = AuthorityCopy.Write(settings);
            Console.WriteLine(written is null ? "There is no site here with daily backups yet." : $"Wrote {written}.");
            return;
        }

        string contents = await GatewayBackup.WriteAsync(settings, path) switch
        {
            { HasAuthority: true } => "the store, the settings and the site with all its keys",
            { HasSite: true } => "the store, the settings and the gateway's key, but not the site's authority",
            { HasSettings: true } => "the store and the settings",
            _ => "the store",
        };
        Console.WriteLine($"Wrote and checked {path}. It holds {contents}. Recordings are not in it.");
    }

    private static async Task RestoreAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var backup = new GatewayRestore(parsed.GetRequiredValue(OldFile));
        bool namesSite = parsed.GetValue(SitePath) is not null;
        if (namesSite && !backup.HasSite)
            throw new BadInputException("--site: this backup holds no site. Leave it out to restore the store.");

        bool namesStore = parsed.GetValue(Flags.Config) is not null || NamesStore(parsed.Settings());
        bool restoresSite = backup.HasSite && (namesSite || !namesStore);
        GatewaySettings settings = restoresSite
            ? RestoreSite(parsed, backup.Site())
            : GatewayCommand.StoreSettings(parsed);

        Restored restored = await backup.RestoreStoreAsync(settings, cancellation);
        Console.WriteLine($"Restored the store to {restored.Store}.");
        Console.WriteLine($"Recordings copied from beside the backup: {restored.Recordings}.");
        Console.WriteLine($"Later erasures made again: {restored.Erasures}.");
        if (restored.SettingsPath is { } settingsPath)
            Console.WriteLine($"The settings that the gateway had are in {settingsPath}.");
        if (backup.HasSite && !restoresSite)
            Terminal.Notes("The backup also holds a site. It was left out, as no --site was given.");
    }

    private static bool NamesStore(AppSettings given) =>
        given.Values.Find("data") is not null || given.Gateway.Database is not null;

    /// <returns>The site's settings.</returns>
    private static GatewaySettings RestoreSite(ParseResult parsed, SiteBackup site)
    {
        AppSettings given = parsed.Settings();
        string? named = parsed.GetValue(SitePath);
        string sitePath = Path.GetFullPath(string.IsNullOrEmpty(named) ? Installed.UsualSite() : named);
        string dataPath = Path.GetFullPath(given.Values.Text("data") ?? SiteFolder.UsualDataPath(sitePath));
        bool isNew = site.RestoreTo(sitePath, dataPath, given.Gateway.Database);
        Console.WriteLine(isNew ? $"Restored the site to {sitePath}." : $"{sitePath} has this site already.");
        if (isNew && !site.HasAuthority())
        {
            Terminal.Notes(
                "No authority.json lay beside the backup. "
                + "The site admits its chairs, but cannot add, renew or revoke one.");
        }

        return parsed.Settings(SiteBackup.SettingsPathIn(sitePath)).Gateway;
    }
}
