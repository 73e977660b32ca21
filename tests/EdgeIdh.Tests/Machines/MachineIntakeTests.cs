using System.Net;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Machines;
using EdgeIdh.Site.Identities;
using EdgeIdh.Tests.Site;

namespace EdgeIdh.Tests.Machines;

/// <summary>The gateway's side of a machine, with a board that is offline or played by the test.</summary>
public sealed class MachineIntakeTests
{
    private const string Machines = "/api/v1/machines";

    private readonly int _port = Ports.Free();

    private static DateTimeOffset Now => DateTimeOffset.UtcNow;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_unknown_sender_reaches_no_chair_until_it_is_given_one_and_no_name_is_kept(bool postgres)
    {
        await using TestGateway gateway = await StartAsync("", postgres);
        string low = Oru.Message("HD7", Now, Oru.Cuff(84, 51, Now));

        Assert.StartsWith("MSA|AE|", await SendAsync(low));
        JsonNode listed = (await gateway.Web.WaitForAsync(Machines))["items"]!.AsArray().Single()!;
        Assert.Equal(("HD7", null), ((string?)listed["source"], (string?)listed["chair"]));
        Assert.Empty(await gateway.Web.ListAsync("/api/v1/units"));

        await gateway.Web.SendAsync(HttpMethod.Put, $"{Machines}/assignment", """{"source": "hd7", "unit": "u", "chair": "c"}""");
        await gateway.RestartAsync();
        Assert.StartsWith("MSA|AA|", await SendAsync(low));
        await gateway.Web.WaitForAsync(Web.Chair, IsRed);

        await gateway.StopAsync();
        IEnumerable<byte[]> files = Directory.GetFiles(gateway.Settings.DataPath, "*", SearchOption.AllDirectories).Select(File.ReadAllBytes);
        Assert.DoesNotContain(Oru.PatientName, string.Concat(files.Select(Encoding.Latin1.GetString).Concat(gateway.Log.Lines)));
    }

    [Fact]
    public async Task A_low_reading_alarms_at_the_station_while_its_board_is_offline_and_reaches_it_once_when_it_is_back()
    {
        await using TestGateway gateway = await StartAsync("HD7=u/c");
        DateTimeOffset takenAt = Now;
        Assert.StartsWith("MSA|AA|", await SendAsync(Oru.Message("HD7", Now, Oru.Cuff(84, 51, takenAt))));

        await gateway.RestartAsync();
        Assert.StartsWith("MSA|AA|", await SendAsync(Oru.Message("HD7", Now, Oru.Cuff(84, 51, takenAt))));
        JsonNode red = await gateway.Web.WaitForAsync(Web.Chair, IsRed);
        Assert.Contains("84/51", (string?)red["alarms"]![0]!["reason"]);

        using Dashboard board = await Dashboard.ConnectAsync(gateway.Broker.Port);

        // A chair that is only busy must be asked again, however often it says so.
        const string Busy = "The chair has too many commands waiting. Send it again in a moment.";
        int answered = 0;
        await Wait.UntilAsync(
            async () =>
            {
                await board.SayAsync("status", "{'online': true}");
                JsonNode[] commands = [.. board.On("commands").Where(command => (string?)command["type"] == "machine")];
                for (; answered < commands.Length; answered++)
                {
                    string outcome = answered is >= 1 and <= 4 ? $"'ok': false, 'error': '{Busy}'" : "'ok': true";
                    await board.SayAsync("replies", $"{{'id': '{commands[answered]["id"]}', {outcome}}}");
                }

                return (int)(await gateway.Web.WaitForAsync(Machines))["items"]![0]!["waiting"]! == 0;
            },
            "the board to take what waits");

        Assert.Single(board.On("commands").Where(command => command["reading"] is not null).DistinctBy(command => (string?)command["id"]));
        Assert.False(IsRed(await gateway.Web.WaitForAsync(Web.Chair)));
    }

    [Fact]
    public async Task A_name_that_turns_out_to_speak_for_many_files_nothing_more_and_each_bed_is_listed()
    {
        await using TestGateway gateway = await StartAsync("GW=u/c,GW/HD.3=u/d");

        string? twoBeds = await SendAsync(Oru.Message("GW", Now, "PV1||I|HD^1", Oru.Cuff(130, 80), "PID", "PV1||I|HD^2", Oru.Cuff(70, 40)));
        await gateway.RestartAsync();
        string? oneBed = await SendAsync(Oru.Message("GW", Now, "PV1||I|HD^1", Oru.Cuff(131, 80)));
        string? known = await SendAsync(Oru.Message("GW", Now, "PV1||I|HD^2", Oru.Cuff(70, 40), "PID", "PV1||I|HD^3", Oru.Cuff(132, 80)));

        Assert.Equal(["AE", "AE", "AA"], new[] { twoBeds, oneBed, known }.Select(answer => answer!.Split('|')[1]));
        JsonArray items = (await gateway.Web.WaitForAsync(Machines))["items"]!.AsArray();
        Assert.Equal(
            [("GW/HD.1", 0), ("GW/HD.2", 0), ("GW", 0), ("GW/HD.3", 2)],
            items.Select(item => ((string)item!["source"]!, (int)item["waiting"]!)));
    }

    [Fact]
    public async Task A_machine_keeps_its_count_of_messages_when_it_is_given_a_chair_and_when_it_is_moved()
    {
        await using TestGateway gateway = await StartAsync("other=u/e");
        await SendAsync(Oru.Message("HD7", Now, Oru.Fluid(100)));

        foreach (string chair in (string[])["c", "d"])
        {
            string assignment = $$"""{"source": "HD7", "unit": "u", "chair": "{{chair}}"}""";
            await gateway.Web.SendAsync(HttpMethod.Put, $"{Machines}/assignment", assignment);
            await SendAsync(Oru.Message("HD7", Now, Oru.Fluid(100)));
        }

        JsonNode moved = (await gateway.Web.WaitForAsync(Machines))["items"]![0]!;
        Assert.Equal(("d", 3), ((string?)moved["chair"], (int)moved["messages"]!));
    }

    [Fact]
    public async Task Bad_frames_are_refused_and_counted_while_another_machine_goes_on()
    {
        await using TestGateway gateway = await StartAsync("HD7=u/c,HD8=u/d");
        using MllpSender silent = await MllpSender.ConnectAsync(_port);
        using MllpSender bad = await MllpSender.ConnectAsync(_port);
        string sound = Oru.Message("HD7", Now, Oru.Fluid(100));

        Assert.Contains("not an HL7 message", await bad.SendAsync("GET / HTTP/1.1"));
        Assert.Contains("not an ORU", await bad.SendAsync(sound.Replace("ORU^R01", "ADT^A01")));
        Assert.Contains("impossible", await bad.SendAsync(Oru.Message("HD7", Now, Oru.Cuff(2047, 2047))));
        string tornFrame = $"\v{Oru.Message("HD7", Now, Oru.Cuff(8, 5))[..^30]}";
        string wholeFrame = $"\v{Oru.Message("HD7", Now, Oru.Fluid(9))}\x1c\r";
        Assert.StartsWith("MSA|AA|", await bad.SendRawAsync(tornFrame + wholeFrame));
        Assert.DoesNotContain("|AA|", await bad.SendAsync(sound + new string('x', 300_000)) ?? "");
        Assert.StartsWith("MSA|AA|", await SendAsync(Oru.Message("HD8", Now, Oru.Fluid(100))));

        JsonNode list = await gateway.Web.WaitForAsync(Machines, body => (int)body["refused"]! >= 4);
        Assert.Equal([1, 0], list["items"]!.AsArray().Select(item => (int)item!["skipped"]!));
    }

    [Fact]
    public async Task Off_loopback_only_allowed_addresses_or_vouched_for_senders_get_in()
    {
        var anyAddress = new MachineSettings { Listen = new Uri($"mllp://0.0.0.0:{_port}") };
        BadInputException refusal = await Assert.ThrowsAsync<BadInputException>(
            () => TestGateway.StartAsync(change: usual => usual with { Machines = anyAddress }));
        Assert.Contains("--machine-allow", refusal.Message);

        await using TestGateway gateway = await StartAsync("HD7=u/c", change: usual => usual with { Allowed = MachineAddress.ParseNetworks("10.1.2.0/24") });
        Assert.Null(await SendAsync(Oru.Message("HD7", Now, Oru.Fluid(100))));
        await gateway.Web.WaitForAsync(Machines, body => ((string?)body["problem"]?["text"])?.Contains("machine_allow") == true);
    }

    [Fact]
    public async Task Over_TLS_a_sender_needs_a_certificate_from_the_named_authority()
    {
        using var site = new TrialSite();
        var credentials = new Credentials(site.GatewayPath);
        using X509Certificate2 vouched = SelfSigned("CN=HD7");
        using X509Certificate2 stranger = SelfSigned("CN=HD7");
        await using TestGateway gateway = await TestGateway.StartAsync(change: usual => usual with
        {
            Credentials = credentials,
            Machines = new MachineSettings
            {
                Listen = new Uri($"mllps://127.0.0.1:{_port}"),
                AuthorityPath = site.Folder.Write("machines.pem", vouched.ExportCertificatePem()),
                Assignments = MachineAssignment.ParseList("HD7=u/c"),
            },
        });

        Assert.StartsWith("MSA|AA|", await SendSecurelyAsync(vouched));
        Assert.Null(await SendSecurelyAsync(stranger));
        Assert.Null(await SendSecurelyAsync(null));
        Assert.Null(await SendAsync(Oru.Message("HD7", Now, Oru.Fluid(100))));

        async Task<string?> SendSecurelyAsync(X509Certificate2? certificate)
        {
            var stream = new SslStream(await MllpSender.OpenAsync(_port));
            using var sender = new MllpSender(stream);
            try
            {
                await stream.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
                {
                    TargetHost = "127.0.0.1",
                    ClientCertificateContext = certificate is null ? null : SslStreamCertificateContext.Create(certificate, [], offline: true),
                    RemoteCertificateValidationCallback = (_, shown, _, _) => credentials.Certificate.Equals(shown),
                });
            }
            catch (Exception error) when (error is AuthenticationException or IOException)
            {
                return null;
            }

            return await sender.SendAsync(Oru.Message("HD7", Now, Oru.Fluid(100)));
        }
    }

    [Theory]
    [InlineData("""{"source": "HD7", "unit": "u", "chair": "d"}""", HttpStatusCode.Conflict)]
    [InlineData("""{"source": "http://127.0.0.1:1", "unit": "u", "chair": "d"}""", HttpStatusCode.BadRequest)]
    [InlineData("""{"source": "HD8", "unit": "u/1", "chair": "d"}""", HttpStatusCode.BadRequest)]
    [InlineData("""{"source": "HD8", "unit": "u"}""", HttpStatusCode.BadRequest)]
    public async Task An_assignment_that_cannot_be_made_is_refused(string json, HttpStatusCode expected)
    {
        await using TestGateway gateway = await StartAsync("HD7=u/c");

        Assert.Equal(expected, (await gateway.Web.SendAsync(HttpMethod.Put, $"{Machines}/assignment", json)).Status);
    }

    internal static bool IsRed(JsonNode chair) => chair["alarms"]!.AsArray().Any(alarm => (string?)alarm!["alarm"] == "low_pressure");

    private static X509Certificate2 SelfSigned(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new CertificateRequest(name, key, HashAlgorithmName.SHA256).CreateSelfSigned(Now.AddDays(-1), Now.AddDays(1));
    }

    private Task<TestGateway> StartAsync(string assignments, bool postgres = false, Func<MachineSettings, MachineSettings>? change = null)
    {
        var machines = new MachineSettings
        {
            Listen = new Uri($"mllp://127.0.0.1:{_port}"),
            Assignments = assignments.Length == 0 ? [] : MachineAssignment.ParseList(assignments),
        };
        return TestGateway.StartAsync(postgres, usual => usual with { Machines = change?.Invoke(machines) ?? machines });
    }

    private async Task<string?> SendAsync(string message)
    {
        using MllpSender sender = await MllpSender.ConnectAsync(_port);
        return await sender.SendAsync(message);
    }
}
