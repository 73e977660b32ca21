using System.CommandLine;
using System.Net;
using EdgeIdh.Contracts;
using EdgeIdh.Machines;
using EdgeIdh.Site;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Cli.Commands;

internal static class ProvisionCommand
{
    private const string Names = "UNIT/CHAIR, gateway, model.NAME or a dashboard's name";
    private const int UsualHttpsPort = 8443, UsualMqttPort = 8883;

    public static Option<string> Site { get; } = new("--site")
    {
        HelpName = "DIR",
        Description = "The site's folder",
        Recursive = true,
        DefaultValueFactory = _ => Installed.UsualSite(),
    };

    private static Option<string[]> Machines { get; } = new("--machines")
    {
        HelpName = "ADDRESS",
        Description =
            "An address or a range, such as 10.1.2.0/24, from which dialysis machines may send PCD-01; repeatable",
    };

    public static Option<bool> Replace { get; } = new("--replace")
    {
        Description = "Make it again, and revoke the certificate that it has now",
    };

    public static Command Create() =>
        new("provision", "Make a site, its chairs' cards and its dashboards' identities; renew and revoke them.")
        {
            Site, NewSite(), Address(), ProvisionCards.One(), ProvisionCards.Many(),
            Dashboard(), Model(), List(), Renew(), Revoke(),
        };

    /// <summary>Runs the work on the site, and then warns of whatever is about to expire.</summary>
    public static void OnSite(ParseResult parsed, Action<SiteFolder> work)
    {
        using SiteFolder site = SiteFolder.Open(SitePath(parsed), TimeProvider.System);
        work(site);
        Terminal.Notes(site.Identities
            .Where(issued => issued.Revoked is null)
            .Select(issued => Expiry.Warning(Identity.Parse(issued.Name), issued.Expires, DateTimeOffset.UtcNow)));
    }

    private static string SitePath(ParseResult parsed) => parsed.GetRequiredValue(Site) is { Length: > 0 } path
        ? path
        : throw new BadInputException("--site is empty. Give the site's folder.");

    private static Option<string[]> Hosts(bool required) => new("--host")
    {
        HelpName = "HOST",
        Description = "The gateway's name or fixed address; repeatable, and chairs use the first",
        Required = required,
    };

    private static Option<int?> Port(string name, string description) =>
        new(name) { HelpName = "PORT", Description = description };

    private static Command NewSite()
    {
        var name = new Argument<string>("NAME") { Description = "What people call the site, such as \"Ward 4\"" };
        Option<string[]> hosts = Hosts(required: true);
        Option<int?> https = Port("--https-port", $"For the station [default: {UsualHttpsPort}]");
        Option<int?> mqtt = Port("--mqtt-port", $"For the broker [default: {UsualMqttPort}]");
        var command = new Command(
            "site", "Make a site: its certificate authority, and the gateway's certificate and settings.")
        {
            name, hosts, https, mqtt, Machines,
        };
        command.SetAction(parsed =>
        {
            int httpsPort = parsed.GetValue(https) ?? UsualHttpsPort;
            int mqttPort = parsed.GetValue(mqtt) ?? UsualMqttPort;
            var address = new SiteAddress(parsed.GetRequiredValue(hosts), httpsPort, mqttPort);
            IPNetwork[] machines = MachineNetworks(parsed);
            string path = SitePath(parsed);
            using var site = SiteFolder.Create(path, parsed.GetRequiredValue(name), address, TimeProvider.System);
            TellNextSteps(site, path);
            AdmitMachines(site, machines);
        });
        return command;
    }

    private static IPNetwork[] MachineNetworks(ParseResult parsed) =>
        [.. (parsed.GetValue(Machines) ?? []).SelectMany(MachineAddress.ParseNetworks)];

    private static void AdmitMachines(SiteFolder site, IPNetwork[] networks)
    {
        if (networks.Length == 0)
            return;

        int port = site.AdmitMachines(networks).Port;
        string target = $"port {port} of {site.Address.Hosts[0]}";
        Console.WriteLine($"Have the machines send PCD-01 to {target}, and give each its chair on the Fleet page.");
    }

    private static void TellNextSteps(SiteFolder site, string path)
    {
        const string AddUser = "edgeidh users add NAME --role admin";
        string settings = Path.Combine(site.GatewayPath, SiteFolder.GatewaySettingsName);
        string authority = Path.Combine(path, Credentials.AuthorityName);
        bool installed = settings == Installed.GatewaySettings;
        Console.WriteLine($"""
            Made the site "{site.Name}" in {path}.
            Back that folder up, and keep it secret: its key admits chairs and signs their software.
            Next, make an account and start the gateway:
              {(installed ? $"sudo {AddUser}" : $"{AddUser} --config {settings}")}
              {(installed ? "sudo systemctl restart edgeidh-gateway" : $"edgeidh gateway --config {settings}")}
            The station is then at {site.Address.HttpsUrl()}, for browsers that trust {authority}.
            """);
    }

    private static Command Address()
    {
        Option<string[]> hosts = Hosts(required: false);
        Option<int?> https = Port("--https-port", "For the station");
        Option<int?> mqtt = Port("--mqtt-port", "For the broker");
        const string Summary = "Change the gateway's hosts, ports or machines. What is not given stays as it is.";
        var command = new Command("address", Summary)
        {
            hosts, https, mqtt, Machines,
        };
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            SiteAddress before = site.Address;
            var after = new SiteAddress(
                parsed.GetValue(hosts) is { Length: > 0 } given ? given : before.Hosts,
                parsed.GetValue(https) ?? before.HttpsPort,
                parsed.GetValue(mqtt) ?? before.MqttPort);
            IPNetwork[] machines = MachineNetworks(parsed);
            site.MoveTo(after);
            AdmitMachines(site, machines);
            Console.WriteLine($"The station is at {after.HttpsUrl()} once you restart the gateway, and any Mosquitto.");
            if (after.HttpsUrl() == before.HttpsUrl() && after.BrokerUrl() == before.BrokerUrl())
                return;

            Console.WriteLine($"""
                Chairs still call the old address. Provision each card again with --replace, or restart each chair with
                these in {Installed.ChairSettings}:
                  "broker": "{after.BrokerUrl()}", "gateway": "{after.HttpsUrl()}"
                """);
        }));
        return command;
    }

    private static Command Dashboard()
    {
        var name = new Argument<string>("NAME") { Description = "Such as grafana" };
        var command = new Command("dashboard", "Make an identity that can read every chair's topics, and write none.")
        {
            name, Replace,
        };
        command.SetAction(parsed => OnSite(parsed, site =>
            EnrolDashboard(site, Identity.Parse(parsed.GetRequiredValue(name)), parsed.GetValue(Replace))));
        return command;
    }

    private static Command Model()
    {
        var name = new Argument<string>("NAME") { Description = "Such as my-model" };
        const string Summary = "Make an identity for a researcher's program, which can read features and send scores.";
        var command = new Command("model", Summary) { name, Replace };
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            Identity identity = Identity.OfModel(parsed.GetRequiredValue(name));
            string folder = EnrolProgram(site, identity, "model", parsed.GetValue(Replace));
            Console.WriteLine($"""
                Made {identity} in {folder}, for {site.Address.BrokerUrl()}. If that is Mosquitto, restart it.
                It can read what a study hides, so keep it from anyone who treats the patients.
                """);
        }));
        return command;
    }

    /// <returns>The folder that holds its files.</returns>
    private static string EnrolProgram(SiteFolder site, Identity identity, string kind, bool replace)
    {
        if (site.Knows(identity) && !replace)
        {
            throw new BadInputException(
                $"{identity}: this {kind} has an identity already, in {site.FolderOf(identity)}. " +
                "Add --replace to revoke it and make another.");
        }

        site.RefuseLookalike(identity);
        PrivateFiles.MakeFolder(Path.GetDirectoryName(site.FolderOf(identity))!);
        string folder = PrivateFiles.MakeFolder(site.FolderOf(identity));
        site.Enrol(identity, folder);
        return folder;
    }

    private static void EnrolDashboard(SiteFolder site, Identity identity, bool replace)
    {
        if (identity.Dashboard is null)
        {
            throw new BadInputException(
                $"\"{identity}\" names a chair or the gateway. Give the dashboard another name.");
        }

        string folder = EnrolProgram(site, identity, "dashboard", replace);
        const string Files =
            $"--cafile {Credentials.AuthorityName} --cert {Credentials.CertificateName} --key {Credentials.KeyName}";
        Console.WriteLine($"""
            Made the dashboard {identity} in {folder}. From there, try it with:
              mosquitto_sub -L '{site.Address.BrokerUrl()}/edgeidh/v1/#' -v {Files}
            """);
    }

    private static Command List()
    {
        var command = new Command("list", "Show every identity, and when its certificate ends.");
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            int width = site.Identities.Max(issued => issued.Name.Length);
            foreach (Issued issued in site.Identities)
                Console.WriteLine($"{issued.Name.PadRight(width)}  {StandingOf(issued)}");
        }));
        return command;
    }

    private static string StandingOf(Issued issued)
    {
        if (issued.Revoked is { } revoked)
            return $"revoked {revoked:yyyy-MM-dd}";
        return $"{(issued.Expires < DateTimeOffset.UtcNow ? "expired" : "expires")} {issued.Expires:yyyy-MM-dd}";
    }

    private static Command Renew()
    {
        var name = new Argument<string?>("NAME")
        {
            Description = $"{Names} [default: all]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command(
            "renew", "Give certificates two more years. Running chairs and the gateway take theirs up by themselves.")
        {
            name,
        };
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            foreach (Identity identity in parsed.GetValue(name) is { } one ? [Identity.Parse(one)] : site.Standing)
            {
                string path = site.Renew(identity);
                Console.WriteLine($"Renewed {identity}. " + identity switch
                {
                    { Chair: not null } =>
                        "It collects the certificate when it next checks in, if its present one has not expired.",
                    { Dashboard: not null } or { Model: not null } => $"Copy {path} to it.",
                    _ => "If Mosquitto is the broker, restart it.",
                });
            }
        }));
        return command;
    }

    private static Command Revoke()
    {
        var name = new Argument<string>("NAME") { Description = "UNIT/CHAIR, model.NAME, or a dashboard's name" };
        const string Summary = "Shut out a chair, a dashboard or a model, for instance one that was lost.";
        var command = new Command("revoke", Summary) { name };
        command.SetAction(parsed => OnSite(parsed, site =>
        {
            Identity identity = Identity.Parse(parsed.GetRequiredValue(name));
            site.Revoke(identity);
            Console.WriteLine(
                $"Revoked {identity}. The gateway drops it within seconds. If Mosquitto is the broker, restart it.");
        }));
        return command;
    }
}
