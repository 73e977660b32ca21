using System.Text.Json.Nodes;
using EdgeIdh.Cli.Commands;
using EdgeIdh.Site.Cards;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Tests.Site;

public sealed class ProvisionTests : IDisposable
{
    private readonly TrialSite _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task A_card_gets_its_identity_settings_and_package_and_keeps_what_Imager_wrote()
    {
        string card = _site.Card(), package = _site.Package("1.0.0", architecture: "arm64");
        string settings = _site.Folder.Write("kit.json", """{"chair": "wrong", /* the kit */ "hardware": {"converter": "mcp3208", "max30102": true}}""");
        Outcome made = await ProvisionAsync("chair", "--unit", "ward-4", "--chair", "7", "--card", card, "--package", package, "--settings", settings);
        Assert.True(made.ExitCode == 0, made.Error);

        Assert.All(
            Directory.GetFiles(Places.Fixture("imager-card")),
            before =>
                Assert.StartsWith(File.ReadAllText(before), File.ReadAllText($"{card}/{Path.GetFileName(before)}")));
        Assert.Contains("[all]\n# For EdgeIdh's converter\ndtparam=spi=on\ndtparam=i2c_arm=on", File.ReadAllText($"{card}/config.txt"));
        Assert.Equal("ward-4/7", new Credentials($"{card}/edgeidh").Identity.ToString());
        Assert.Equal(File.ReadAllBytes(package), File.ReadAllBytes($"{card}/edgeidh/edgeidh.deb"));
        JsonNode written = JsonNode.Parse(File.ReadAllText($"{card}/edgeidh/chair.json"))!;
        Assert.Equal(
            ("7", _site.Address.BrokerUrl(), "mcp3208"),
            ((string?)written["chair"], (string?)written["broker"], (string?)written["hardware"]!["converter"]));

        string[] secrets = [File.ReadAllLines($"{_site.Path}/authority.key")[2], File.ReadAllLines($"{card}/edgeidh/identity.key")[2]];
        Assert.All(Directory.GetFiles(card, "*", SearchOption.AllDirectories), file => Assert.DoesNotContain(secrets[0], File.ReadAllText(file)));
        Assert.All(Directory.GetFiles(_site.Path, "*", SearchOption.AllDirectories), file => Assert.DoesNotContain(secrets[1], File.ReadAllText(file)));
    }

    [Theory]
    [InlineData("folder", "not a card's boot partition")]
    [InlineData("bookworm", "has no cloud-init")]
    [InlineData("twice", "has a card already")]
    [InlineData("amd64", "cannot run")]
    [InlineData("settings", "no such setting")]
    public async Task A_mistake_is_refused_before_the_card_is_touched(string mistake, string message)
    {
        string card = mistake == "folder" ? Directory.CreateDirectory(_site.Folder["documents"]).FullName : _site.Card();
        if (mistake == "bookworm")
            File.Delete($"{card}/user-data");
        if (mistake == "twice")
            _site.Enrol("u/c");
        string[] before = Directory.GetFileSystemEntries(card);

        Outcome refused = await ProvisionAsync(
            "chair", "--unit", "u", "--chair", "c", "--card", card, "--package", _site.Package("1.0.0", architecture: mistake == "amd64" ? "amd64" : "arm64"),
            "--settings", _site.Folder.Write("settings.json", mistake == "settings" ? """{"hardwear": {"address": 1}}""" : "{}"));
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains(message, refused.Error);
        Assert.Equal(before, Directory.GetFileSystemEntries(card));
    }

    [Theory]
    [InlineData("""{"hardware": {"cuff": {"bluetooth": "00:1A:2B:3C:4D:5E"}}}""", true)]
    [InlineData("{}", false)]
    public async Task The_installer_unblocks_the_radio_only_for_a_Bluetooth_cuff(string settings, bool unblocks)
    {
        string card = _site.Card();
        await ProvisionChairAsync("u", card, "--settings", _site.Folder.Write("settings.json", settings));

        // Whatever would change this machine only says that it was called.
        const string Script = """
            dpkg() { :; }; install() { :; }; sync() { :; }; systemctl() { :; }; rfkill() { echo "rfkill $*"; }
            . "$0"
            """;
        Assert.Equal(0, TrialSite.Run("sh", "-c", Script, $"{card}/edgeidh/install.sh").ExitCode);

        string log = File.ReadAllText($"{card}/edgeidh/install.log");
        Assert.Equal(unblocks, log.Contains("rfkill unblock bluetooth", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_clock_battery_is_charged_only_when_asked_and_only_on_a_Pi_5()
    {
        await ProvisionChairAsync("a", _site.Card("a"));
        await ProvisionChairAsync("b", _site.Card("b"), "--charge-clock-battery");

        Assert.DoesNotContain("rtc_bbat_vchg", File.ReadAllText(_site.Folder["a/config.txt"]));
        Assert.EndsWith("[pi5]\ndtparam=rtc_bbat_vchg=3000000\n[all]\n", File.ReadAllText(_site.Folder["b/config.txt"]));
    }

    [Theory]
    [InlineData("ward-4/7")]
    [InlineData("ward-4/8")]
    public async Task A_name_that_differs_only_in_case_is_refused_until_the_other_is_revoked(string standing)
    {
        _site.Enrol(standing);
        string card = _site.Card();

        Outcome refused = await ProvisionChairAsync("Ward-4", card);
        Assert.Contains($"already has {standing}, which is written with other capitals", refused.Error);
        Assert.False(Directory.Exists($"{card}/edgeidh"));

        _site.Revoke(standing);
        Assert.Equal(0, (await ProvisionChairAsync("Ward-4", card)).ExitCode);
    }

    [Fact]
    public async Task A_site_moves_to_another_host_and_port_and_keeps_its_chairs_and_its_other_settings()
    {
        var chair = new Credentials(_site.Enrol("u/c"));
        string settingsPath = $"{_site.GatewayPath}/gateway.json";
        File.WriteAllText(settingsPath, File.ReadAllText(settingsPath).Replace("{", "{ /* ours */ \"retention_days\": 30,"));

        Outcome moved = await ProvisionAsync(
            "address", "--host", "gateway.example.org", "--mqtt-port", "9883", "--machines", "10.1.2.0/24", "--machines", "10.1.9.7");
        Assert.Contains("\"broker\": \"mqtts://gateway.example.org:9883\"", moved.Output);

        JsonNode settings = JsonNode.Parse(File.ReadAllText(settingsPath))!;
        Assert.Equal($"https://0.0.0.0:{_site.Address.HttpsPort}", (string?)settings["listen"]);
        Assert.Equal("mqtts://0.0.0.0:9883", (string?)settings["mqtt_listen"]);
        Assert.Equal("mllp://0.0.0.0:2575", (string?)settings["machine_listen"]);
        Assert.Equal(["10.1.2.0/24", "10.1.9.7/32"], settings["machine_allow"]!.AsArray().Select(network => (string?)network));
        Assert.Equal((30, $"{_site.Path}/data"), ((int?)settings["retention_days"], (string?)settings["data"]));
        Assert.Contains("listener 9883 0.0.0.0", File.ReadAllText($"{_site.GatewayPath}/mosquitto.conf"));
        Assert.Equal("mqtts://gateway.example.org:9883", _site.Do(site => site.Address.BrokerUrl()));

        var gateway = new Credentials(_site.GatewayPath);
        Assert.True(gateway.Certificate.MatchesHostname("gateway.example.org"));
        Assert.Null(gateway.RefusalOfClient(chair.Certificate, DateTimeOffset.UtcNow));
        Assert.Null(chair.RefusalOfServer(gateway.Certificate, DateTimeOffset.UtcNow));

        Assert.Equal(2, (await ProvisionAsync("address", "--https-port", "9883")).ExitCode);
        Assert.Equal(_site.Address.HttpsPort, _site.Do(site => site.Address.HttpsPort));
    }

    [Fact]
    public async Task A_sites_key_is_never_overwritten()
    {
        string key = File.ReadAllText($"{_site.Path}/authority.key");
        File.Delete($"{_site.Path}/site.json");
        Outcome refused = await ProvisionAsync("site", "Again", "--host", "127.0.0.1");
        Assert.Equal((2, key), (refused.ExitCode, File.ReadAllText($"{_site.Path}/authority.key")));
        Assert.Contains("already holds a site", refused.Error);
    }

    [Fact]
    public async Task A_table_does_a_whole_unit_stops_at_a_card_that_was_not_changed_and_goes_on_from_there()
    {
        string package = _site.Package("1.0.0", architecture: "arm64");
        Array.ForEach(["a", "b", "c"], name => _site.Card(name));
        Task<Outcome> RunAsync(string last) =>
            ProvisionAsync(
                "chairs", _site.Folder.Write("chairs.csv", $"unit,chair,card\nw,1,a\nw,2,b\nw,3,{last}\n"), "--package",
                package);

        Assert.Contains("was made for w/2", (await RunAsync("b")).Error);
        Assert.Contains("w/2 has a card already.\nMade the card for w/3.", (await RunAsync("c")).Output);
        Assert.Equal(["w/1", "w/2", "w/3"], "abc".Select(card => new Credentials(_site.Folder[$"{card}/edgeidh"]).Identity.ToString()));
    }

    [Fact]
    public async Task Every_command_warns_of_an_expiry_until_it_is_renewed()
    {
        _site.Enrol("u/c", daysFromNow: -710);
        Assert.Contains("provision renew u/c", (await ProvisionAsync("list")).Error);
        Outcome renewed = await ProvisionAsync("renew");
        Assert.Equal((0, ""), (renewed.ExitCode, renewed.Error));
    }

    [Theory]
    [InlineData("unit,chair\nw,1\nw,02\n")]
    [InlineData("\uFEFFWard 4, second floor\r\n\r\n\"Chair\";Note; UNIT \r\n1;\"by the door; cold\";w\r\n;;\r\n02;;w")]
    [InlineData("# chairs\nunit\tchair\nw\t1\n# spare\nw\t02\n")]
    public void A_table_of_chairs_is_read_as_spreadsheets_save_it(string text) =>
        Assert.Equal(["w/1", "w/02"], ProvisionList.Read(_site.Folder.Write("chairs.csv", text)).Select(row => row.Id.ToString()));

    [Theory]
    [InlineData("unit,chair\nw,1\nw,1\n", "line 3: w/1 is also on line 2")]
    [InlineData("unit,chair\nward 4,1\n", "line 2: \"ward 4\" cannot be")]
    [InlineData("unit,chair\nw\n", "line 2: \"\" cannot be a chair's id")]
    [InlineData("w,1\n", "needs a line of headings")]
    public void A_faulty_table_names_its_line(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => ProvisionList.Read(_site.Folder.Write("chairs.csv", text))).Message);

    [Theory]
    [InlineData("")]
    [InlineData("#cloud-config\n# Only comments, as on a card that Imager did not customise.\n#write_files:\n")]
    [InlineData("#cloud-config\r\n---\r\nhostname: a\r\n...\r\n")]
    [InlineData("#cloud-config\nwrite_files:\n- path: /a\n  content: |\n    text\nhostname: a")]
    [InlineData("#cloud-config\nwrite_files: # ours\n\n    - {path: /a}\nruncmd: [ls]\n")]
    [InlineData("#cloud-config\nwrite_files:\nhostname: a\n")]
    public void Cloud_inits_own_parser_finds_the_installer_added_once_and_all_else_as_it_was(string before)
    {
        JsonObject Parse(string yaml)
        {
            Outcome parsed = TrialSite.Run("/usr/bin/python3", "-c", "import json, sys, yaml; print(json.dumps(yaml.safe_load(sys.argv[1]) or {}))", yaml);
            Assert.True(parsed.ExitCode == 0, parsed.Error);
            return JsonNode.Parse(parsed.Output)!.AsObject();
        }

        JsonObject expected = Parse(before), after = Parse(UserData.WithInstaller("user-data", UserData.WithInstaller("user-data", before)));
        Assert.EndsWith("exec sh /boot/firmware/edgeidh/install.sh\n", (string?)after["write_files"]![0]!["content"]);
        after["write_files"]!.AsArray().RemoveAt(0);
        expected["write_files"] ??= new JsonArray();
        Assert.True(JsonNode.DeepEquals(expected, after), after.ToString());
    }

    [Theory]
    [InlineData("#!/bin/sh\necho hello\n")]
    [InlineData("#cloud-config\n{hostname: a}\n")]
    [InlineData("#cloud-config\nwrite_files: [{path: /a}]\n")]
    public void User_data_that_cannot_safely_be_added_to_is_refused(string text) =>
        Assert.Throws<BadInputException>(() => UserData.WithInstaller("user-data", text));

    private Task<Outcome> ProvisionChairAsync(string unit, string card, params string[] more)
    {
        string package = _site.Package("1.0.0", architecture: "arm64");
        return ProvisionAsync(["chair", "--unit", unit, "--chair", "7", "--card", card, "--package", package, .. more]);
    }

    private Task<Outcome> ProvisionAsync(params string[] arguments) => Executable.RunAsync(["provision", .. arguments, "--site", _site.Path]);
}
