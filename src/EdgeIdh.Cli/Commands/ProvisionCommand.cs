using System.CommandLine;
using EdgeIdh.Contracts;
using EdgeIdh.Site;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Cli.Commands;

internal static class ProvisionCommand
{
    private const string Names = "UNIT/CHAIR, gateway or a dashboard's name";

    public static Option<string> Site { get; } = new("--site")
    {
        HelpName = "DIR",
        Description = "The site's folder",
        Recursive = true,
        DefaultValueFactory = _ => Installed.IfPresent(Installed.Site) ?? "edgeidh-site",
    };

    public static Option<bool> Replace { get; } = new("--replace") { Description = "Make it again, and revoke the certificate that it has now" };

    public static Command Create() => new("provision", "Make a site, its chairs' cards and its dashboards' identities; renew and revoke them.")
    {
        Site, NewSite(), ProvisionCards.One(), ProvisionCards.Many(), Dashboard(), List(), Renew(), Revoke(),
    };

    /// <summary>Runs the work on the site, and then warns of whatever is about to expire.</summary>
    public static void OnSite(ParseResult parsed, Action<SiteFolder> work)
    {
        using SiteFolder site = SiteFolder.Open(SitePath(parsed), TimeProvider.System);
        work(site);
        Terminal.Notes(site.Identities.Where(issued => issued.Revoked is null)
            .Select(issued => Expiry.Warning(Identity.Parse(issued.Name), issued.Expires, DateTimeOffset.UtcNow)).OfType<string>());
    }

    private static string SitePath(ParseResult parsed) =>
        parsed.GetRequiredValue(Site) is { Length: > 0 } path ? path : throw new BadInputException("--site is empty. Give the site's folder.");

    private static Command NewSite()
    {
        var name = new Argument<string>("NAME") { Description = "What people call the site, such as \"Ward 4\"" };
        var hosts = new Option<string[]>("--host") { HelpName = "HOST", Description = "The gateway's name or fixed address; repeatable, and chairs use the first", Required = true };
        var https = new Option<int>("--https-port") { HelpName = "PORT", Description = "For the station", DefaultValueFactory = _ => 8443 };
        var mqtt = new Option<int>("--mqtt-port") { HelpName = "PORT", Description = "For the broker", DefaultValueFactory = _ => 8883 };
        var command = new Command("site", "Make a site: its certificate authority, and the gateway's certificate and settings.") { name, hosts, https, mqtt };
        command.SetAction(parsed =>
        {
            var address = new SiteAddress(parsed.GetRequiredValue(hosts), parsed.GetValue(https), parsed.GetValue(mqtt));
            using SiteFolder site = SiteFolder.Create(SitePath(parsed), parsed.GetRequiredValue(name), address, TimeProvider.System);
            string settings = Path.Combine(site.GatewayPath, SiteFolder.GatewaySettingsName);
            bool installed = settings == Installed.GatewaySettings;
            Console.WriteLine($"""
                Made the site "{site.Name}" in {SitePath(parsed)}. Back that folder up, and keep it secret: its key admits chairs and signs their software.
                Next, make an account and start the gateway:
                  {(installed ? "sudo " : "")}edgeidh users add NAME --role admin
                  {(installed ? "sudo systemctl restart edgeidh-gateway" : $"edgeidh gateway --config {settings}")}
                The station is then at {address.HttpsUrl()}, for browsers that trust {Path.Combine(SitePath(parsed), Credentials.AuthorityName)}.
                """);
        });
        return command;
    }

    private static Command Dashboard()
    {
        var name = new Argument<string>("NAME") { Description = "Such as grafana" };
        var command = new Command("dashboard", "Make an identity that can read every chair's topics, and write none.") { name, Replace };
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            if (Identity.Parse(parsed.GetRequiredValue(name)) is not { Dashboard: not null } identity)
                throw new BadInputException($"\"{parsed.GetValue(name)}\" names a chair or the gateway. Give the dashboard another name.");
            if (site.Knows(identity) && !parsed.GetValue(Replace))
                throw new BadInputException($"{identity}: this dashboard has an identity already, in {site.FolderOf(identity)}. Add --replace to revoke it and make another.");

            PrivateFiles.MakeFolder(Path.GetDirectoryName(site.FolderOf(identity))!);
            string folder = PrivateFiles.MakeFolder(site.FolderOf(identity));
            site.Enrol(identity, folder);
            Console.WriteLine($"""
                Made the dashboard {identity} in {folder}. From there, try it with:
                  mosquitto_sub -L '{site.Address.BrokerUrl()}/edgeidh/v1/#' -v --cafile {Credentials.AuthorityName} --cert {Credentials.CertificateName} --key {Credentials.KeyName}
                """);
        }));
        return command;
    }

    private static Command List()
    {
        var command = new Command("list", "Show every identity, and when its certificate ends.");
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            int width = site.Identities.Max(issued => issued.Name.Length);
            foreach (Issued issued in site.Identities)
            {
                string standing = issued.Revoked is { } revoked ? $"revoked {revoked:yyyy-MM-dd}" : $"{(issued.Expires < DateTimeOffset.UtcNow ? "expired" : "expires")} {issued.Expires:yyyy-MM-dd}";
                Console.WriteLine($"{issued.Name.PadRight(width)}  {standing}");
            }
        }));
        return command;
    }

    private static Command Renew()
    {
        var name = new Argument<string?>("NAME") { Description = $"{Names} [default: all]", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("renew", "Give certificates two more years. Running chairs and the gateway take theirs up by themselves.") { name };
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            IEnumerable<string> names = parsed.GetValue(name) is { } one ? [one] : site.Identities.Where(issued => issued.Revoked is null).Select(issued => issued.Name);
            foreach (Identity identity in names.Select(Identity.Parse))
            {
                string path = site.Renew(identity);
                Console.WriteLine($"Renewed {identity}. " + identity switch
                {
                    { Chair: not null } => "It collects the certificate when it next checks in, if its present one has not expired.",
                    { Dashboard: not null } => $"Copy {path} to it.",
                    _ => "If Mosquitto is the broker, restart it.",
                });
            }
        }));
        return command;
    }

    private static Command Revoke()
    {
        var name = new Argument<string>("NAME") { Description = "UNIT/CHAIR, or a dashboard's name" };
        var command = new Command("revoke", "Shut out a chair or a dashboard, for instance one that was lost.") { name };
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            Identity identity = Identity.Parse(parsed.GetRequiredValue(name));
            site.Revoke(identity);
            Console.WriteLine($"Revoked {identity}. The gateway drops it within seconds. If Mosquitto is the broker, restart it.");
        }));
        return command;
    }
}
