using System.Net;
using System.Runtime.Versioning;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeIdh.Gateway;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using static System.Net.HttpStatusCode;

namespace EdgeIdh.Tests.Site;

[SupportedOSPlatform("linux")]
public sealed partial class SignInTests : IAsyncLifetime
{
    private const string Password = "correct horse battery", Me = "/api/v1/me";

    private readonly TrialSite _site = new();
    private readonly ShiftedTime _time = new();
    private readonly List<Web> _clients = [];
    private TestGateway _gateway = null!;

    public async ValueTask InitializeAsync() => _gateway = await _site.StartGatewayAsync(time: _time);

    public async ValueTask DisposeAsync()
    {
        _clients.ForEach(client => client.Dispose());
        await _gateway.DisposeAsync();
        _site.Dispose();
    }

    [Fact]
    public async Task No_route_but_the_sign_in_page_its_style_and_healthz_answers_a_stranger_and_none_lets_a_viewer_change_anything()
    {
        (Web stranger, Web forger, Web viewer) = (Client(), Client("edgeidh_guess"), await TokenAsync("wall", UserRole.Viewer));
        (string Method, string Path)[] routes =
        [
            .. _gateway.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>().SelectMany(endpoint =>
                (endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"])
                    .Select(method => (method, Parameter().Replace(endpoint.RoutePattern.RawText!, "x")))),
            ("GET", "/no-such-route"), ("PUT", "/healthz"),
        ];
        Assert.Superset(
            new HashSet<(string, string)> { ("GET", "/"), ("GET", "/main.js"), ("GET", "/metrics"),
            ("GET", "/api/v1/stream"), ("GET", "/api/v1/package") }, routes.ToHashSet());

        async Task<string[]> AnsweredAsync(Web client, IEnumerable<(string Method, string Path)> tried, params HttpStatusCode[] refusals)
        {
            List<string> answered = [];
            foreach ((string method, string path) in tried)
            {
                (HttpStatusCode status, _) = await client.SendAsync(new HttpMethod(method), path, method == "GET" ? null : "{}");
                if (!refusals.Contains(status))
                    answered.Add($"{method} {path}");
            }

            return [.. answered.Order(StringComparer.Ordinal)];
        }

        foreach (Web client in (Web[])[stranger, forger])
            Assert.Equal(["GET /", "GET /healthz", "GET /sign-in", "GET /sign-in.css", "POST /sign-in"], await AnsweredAsync(client, routes, Unauthorized));
        using HttpResponseMessage home = await stranger.Http.GetAsync("/", TestContext.Current.CancellationToken);
        Assert.Equal((Found, "/sign-in", 0), (home.StatusCode, home.Headers.Location!.OriginalString, home.Content.Headers.ContentLength));
        Assert.Equal(["POST /sign-in", "POST /sign-out"], await AnsweredAsync(viewer, routes.Where(route => route.Method != "GET"), Forbidden));
        Assert.Equal(Forbidden, (await viewer.SendAsync(HttpMethod.Get, "/api/v1/actions")).Status);
        await _gateway.Log.WaitForLogAsync("its token is not known");
    }

    [Fact]
    public async Task A_command_is_logged_with_the_user_who_sent_it_whatever_it_claims_and_a_viewers_is_refused()
    {
        using var chair = new Executable(_site.Chair(_site.Enrol("u/c"), _site.Folder["data"]));
        (Web admin, Web viewer, Web nurse) =
            (await TokenAsync("root", UserRole.Admin), await TokenAsync("wall", UserRole.Viewer),
            await SignedInAsync("ana", UserRole.Nurse));
        await viewer.WaitForAsync(Web.Chair, view => view["session"] is not null);

        Assert.Equal(OK, (await nurse.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 76}")).Status);
        await viewer.WaitForAsync(Web.Chair, view => (string?)view["sounding"] == "high");
        Assert.Equal(Forbidden, (await viewer.CommandAsync("{'type': 'acknowledge'}")).Status);
        Assert.Equal(
            Forbidden,
            (await nurse.SendAsync(
                HttpMethod.Post, $"{Web.Chair}/commands", """{"type": "stop"}""",
                ("Origin", "https://elsewhere.invalid"))).Status);
        Assert.Equal(
            Forbidden,
            (await nurse.SendAsync(
                HttpMethod.Post, $"{Web.Chair}/commands", """{"type": "stop"}""",
                ("Sec-Fetch-Site", "same-site"))).Status);
        Assert.Equal(Forbidden, (await nurse.SendAsync(HttpMethod.Delete, Web.Chair)).Status);
        Assert.Equal(OK, (await nurse.CommandAsync("{'type': 'acknowledge', 'by': 'somebody else'}")).Status);

        static JsonNode? Acknowledged(JsonNode page) => page["items"]!.AsArray().FirstOrDefault(entry => (string?)entry!["state"] == "acknowledged");
        Assert.Equal("ana", (string?)Acknowledged(await viewer.WaitForAsync("/api/v1/alarms", page => Acknowledged(page) is not null))!["by"]);
        await admin.WaitForAsync("/api/v1/actions", page => page["items"]!.AsArray().Count == 8);
        Assert.Equal(
            [
                $"ana: POST {Web.Chair}/commands (acknowledge): done", $"ana: DELETE {Web.Chair}: 403 Forbidden",
                $"wall: POST {Web.Chair}/commands: 403 Forbidden",
                $"ana: POST {Web.Chair}/commands (cuff): done", "ana: sign in: done", "tester: added the user ana as nurse: done",
            ],
            (await admin.ListAsync("/api/v1/actions", limit: 3)).Take(6).Select(entry => $"{entry["by"]}: {entry["action"]}: {entry["outcome"]}"));
        await _gateway.Log.WaitForLogAsync("another site's page sent it");
    }

    [Fact]
    public async Task Guessing_is_stopped_for_a_while_and_no_secret_is_logged_or_left_for_others_to_read()
    {
        Web ana = await SignedInAsync("ana", UserRole.Nurse), guesser = Client();
        string token = (await TokenAsync("wall", UserRole.Viewer)).Http.DefaultRequestHeaders.Authorization!.Parameter!;
        Assert.Equal(Unauthorized, await SignInAsync(guesser, Password, "typed in the wrong box"));

        HttpStatusCode[] burst = await Task.WhenAll(Enumerable.Range(0, 8).Select(i => SignInAsync(guesser, "ana", $"wrong guess {i}")));
        Assert.Equal((5, 3), (burst.Count(status => status == Unauthorized), burst.Count(status => status == TooManyRequests)));
        Assert.Equal(TooManyRequests, await SignInAsync(guesser, "ana", Password));
        Assert.NotNull(await ana.GetAsync(Me));
        _time.Ahead += PasswordThrottle.RememberedFor;
        Assert.Equal(SeeOther, await SignInAsync(guesser, " Ana", Password));

        await _gateway.StopAsync();
        string[] files = Directory.GetFiles(_gateway.Settings.DataPath, "*", SearchOption.AllDirectories);
        Assert.Contains(files, file => Path.GetFileName(file) == "gateway.db");
        Assert.All(files, file => Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file)));
        Assert.All([.. files.Select(File.ReadAllText), .. _gateway.Log.Lines], text => Assert.DoesNotMatch($"{Password}|wrong guess|{token}", text));
    }

    [Fact]
    public void Wrong_passwords_from_one_address_stop_that_address_alone()
    {
        var guesses = new PasswordThrottle(_time);
        (IPAddress stranger, IPAddress station) = (IPAddress.Parse("127.0.0.2"), IPAddress.Loopback);
        Assert.Equal(PasswordThrottle.MostForAddress, Enumerable.Range(0, 100).Count(i => guesses.TryBegin(stranger, $"name{i % 10}")));
        Assert.True(guesses.TryBegin(station, "name0"));
    }

    [Fact]
    public async Task A_wall_screen_outlasts_a_restart_and_a_year_and_a_nurse_is_signed_out_after_a_shift()
    {
        var cookies = new CookieContainer();
        (Web wall, Web nurse) = (await SignedInAsync("wall", UserRole.Viewer, cookies), await SignedInAsync("ana", UserRole.Nurse));
        Assert.True(Assert.Single(cookies.GetAllCookies()) is { HttpOnly: true, Secure: true } cookie && cookie.Expires > DateTime.Now.AddDays(399));
        await _gateway.RestartAsync();

        _time.Ahead = TimeSpan.FromHours(11.9);
        Assert.Equal("nurse", (string?)(await nurse.WaitForAsync(Me))["role"]);
        _time.Ahead = TimeSpan.FromHours(12.1);
        Assert.Equal(Unauthorized, (await nurse.CommandAsync("{'type': 'acknowledge'}")).Status);
        foreach (int days in (int[])[350, 705])
        {
            _time.Ahead = TimeSpan.FromDays(days);
            Assert.Equal(days > 700 ? 1 : 0, (await wall.WaitForAsync(Me))["warnings"]!.AsArray().Count);
        }

        await wall.SendAsync(HttpMethod.Post, "/sign-out");
        Assert.Equal(Unauthorized, (await wall.SendAsync(HttpMethod.Get, Me)).Status);
    }

    [Fact]
    public async Task A_new_password_a_new_role_and_a_removal_each_end_open_streams()
    {
        Web[] users = [await SignedInAsync("a", UserRole.Nurse), await SignedInAsync("b", UserRole.Admin), await TokenAsync("c", UserRole.Nurse)];
        Task[] streams = await Task.WhenAll(users.Select(FollowAsync));
        Task bystander = await FollowAsync(await TokenAsync("d", UserRole.Viewer));

        using AccountBook book = await _gateway.BookAsync();
        book.SetPassword("a", () => "another long password");
        book.SetRole("b", UserRole.Viewer);
        book.Remove("c");
        await Wait.UntilAsync(() => streams.All(stream => stream.IsCompleted), "the streams to end");
        foreach (Web user in users)
            Assert.Equal(Unauthorized, (await user.SendAsync(HttpMethod.Get, Me)).Status);
        Assert.False(bystander.IsCompleted);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Signing_out_ends_every_tab_and_every_copy_of_the_cookie_for_good_and_no_other_sign_in(bool postgres)
    {
        await UseStoreAsync(postgres);
        var cookies = new CookieContainer();
        Web tab = await SignedInAsync("ana", UserRole.Nurse, cookies);
        Web copy = Client(cookies: CopyOf(cookies));
        Web otherDesk = Client();
        await SignInAsync(otherDesk, "ana", Password);
        Task secondTab = await FollowAsync(copy);
        Task otherStream = await FollowAsync(otherDesk);

        Assert.Equal(OK, (await tab.SendAsync(HttpMethod.Post, "/sign-out")).Status);

        await Wait.UntilAsync(() => secondTab.IsCompleted, "the second tab's stream to end");
        Assert.False(otherStream.IsCompleted);
        Assert.Equal(Unauthorized, (await copy.CommandAsync("{'type': 'acknowledge'}")).Status);
        await _gateway.RestartAsync();
        await otherDesk.WaitForAsync(Me);
        Assert.Equal(Unauthorized, (await copy.SendAsync(HttpMethod.Get, Me)).Status);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_role_that_is_changed_and_changed_back_revives_no_sign_in_even_unseen_by_the_gateway(bool postgres)
    {
        await UseStoreAsync(postgres);
        Web ana = await SignedInAsync("ana", UserRole.Nurse);
        await _gateway.StopAsync();
        using (AccountBook book = await _gateway.BookAsync())
        {
            book.SetRole("ana", UserRole.Viewer);
            book.SetRole("ana", UserRole.Nurse);
        }

        await _gateway.RestartAsync();
        Assert.Equal(Unauthorized, (await ana.SendAsync(HttpMethod.Get, Me)).Status);
        Assert.Equal(SeeOther, await SignInAsync(ana, "ana", Password));
    }

    [Fact]
    public async Task After_her_shift_a_nurse_still_sees_alarms_can_do_nothing_else_and_signs_in_again_in_place()
    {
        var cookies = new CookieContainer();
        Web ana = await SignedInAsync("ana", UserRole.Nurse, cookies);
        Web oldCookie = Client(cookies: CopyOf(cookies));
        Web leftBehind = Client();
        await SignInAsync(leftBehind, "ana", Password);
        _time.Ahead = TimeSpan.FromHours(11.5);
        Assert.InRange((double)(await ana.WaitForAsync(Me))["signed_in_for_s"]!, 1700, 1800);

        _time.Ahead = TimeSpan.FromHours(12.1);
        Assert.Equal("""{"user":"ana","role":"viewer","warnings":[],"signed_in_for_s":0}""", (await ana.GetAsync(Me))!.ToJsonString());
        await FollowAsync(ana);
        foreach (string path in (string[])["/", "/main.js", "/api/v1/chairs", "/api/v1/units"])
            Assert.Equal(OK, (await ana.SendAsync(HttpMethod.Get, path)).Status);
        Assert.Equal(Unauthorized, (await ana.SendAsync(HttpMethod.Get, "/api/v1/sessions")).Status);
        Assert.Contains("Sign in again", (string?)(await ana.CommandAsync("{'type': 'acknowledge'}")).Body!["error"]);

        ana.Http.DefaultRequestHeaders.Accept.ParseAdd("application/json");
        Assert.Equal(Unauthorized, await SignInAsync(ana, "ana", "not the password"));
        Assert.Equal(OK, await SignInAsync(ana, "ana", Password));
        Assert.Equal("nurse", (string?)(await ana.GetAsync(Me))!["role"]);
        Assert.Equal(Unauthorized, (await oldCookie.SendAsync(HttpMethod.Get, Me)).Status);

        // Half a day later, a sign-in that nobody watched with is gone, and one that is over can still be signed out.
        _time.Ahead = TimeSpan.FromHours(24.2);
        Assert.Equal(Unauthorized, (await leftBehind.SendAsync(HttpMethod.Get, Me)).Status);
        Assert.Equal(OK, (await ana.SendAsync(HttpMethod.Post, "/sign-out")).Status);
    }

    [Fact]
    public async Task A_site_on_loopback_serves_nobody_before_its_first_account_or_after_its_last()
    {
        Assert.Equal(Unauthorized, (await Client().SendAsync(HttpMethod.Get, Me)).Status);
        await _gateway.Log.WaitForLogAsync("A site always needs sign-in");

        Web admin = await TokenAsync("root", UserRole.Admin);
        using AccountBook book = await _gateway.BookAsync();
        book.Remove("root");
        await Wait.UntilAsync(async () => await admin.GetAsync(Me) is null, "the removal to take effect");
        Assert.Equal(Unauthorized, (await Client().SendAsync(HttpMethod.Get, Me)).Status);
    }

    [Fact]
    public async Task A_plain_gateway_on_loopback_is_open_until_its_first_account_which_ends_open_streams()
    {
        await using TestGateway plain = await TestGateway.StartAsync();
        Assert.Equal("""{"user":null,"role":"admin","warnings":[],"signed_in_for_s":null}""", (await plain.Web.GetAsync(Me))!.ToJsonString());
        Task anybody = await FollowAsync(plain.Web);

        using AccountBook book = await plain.BookAsync();
        book.AddToken("wall", UserRole.Viewer);
        await Wait.UntilAsync(() => anybody.IsCompleted, "the stream to end");
    }

    [Fact]
    public async Task A_gateway_that_starts_with_its_database_down_lets_in_known_users_and_nobody_else()
    {
        _gateway.Settings = _gateway.Settings with { Database = await SharedPostgres.NewDatabaseAsync() };
        await _gateway.RestartAsync();
        Web before = await SignedInAsync("ana", UserRole.Nurse), after = Client();

        _gateway.Settings = _gateway.Settings with { Database = $"Host=127.0.0.1;Port={Ports.Free()};Username=postgres" };
        await _gateway.RestartAsync();
        Assert.Equal(Unauthorized, (await after.SendAsync(HttpMethod.Get, Me)).Status);
        Assert.Equal(SeeOther, await SignInAsync(after, "ana", Password));
        Assert.Equal("ana", (string?)(await before.WaitForAsync(Me))["user"]);
    }

    /// <summary>Each is refused before anything listens.</summary>
    [Theory]
    [InlineData("http://0.0.0.0:0", "mqtt://127.0.0.1:0", true, "only on loopback")]
    [InlineData("http://127.0.0.1:0", "mqtt://0.0.0.0:0", true, "only on loopback")]
    [InlineData("https://0.0.0.0:0", "mqtt://127.0.0.1:0", false, "TLS needs a certificate")]
    [InlineData("http://127.0.0.1:0", "mqtts://0.0.0.0:0", false, "TLS needs a certificate")]
    [InlineData("https://0.0.0.0:0", "mqtt://127.0.0.1:0", true, "needs an account")]
    public async Task Any_address_but_loopback_needs_TLS_and_an_account(string listen, string mqttListen, bool identity, string refusal)
    {
        var settings = new GatewaySettings(_site.Folder["data"])
        {
            Listen = new Uri(listen),
            MqttListen = BrokerAddress.Parse(mqttListen),
            Credentials = identity ? new Credentials(_site.GatewayPath) : null,
        };
        Assert.Contains(refusal, (await Assert.ThrowsAsync<BadInputException>(() => GatewayHost.StartAsync(settings, _time))).Message);
    }

    [Fact]
    public async Task The_users_command_makes_a_token_that_works_and_refuses_what_is_unsafe_or_ambiguous()
    {
        string[] store = ["--data", _gateway.Settings.DataPath];
        string token = (await Executable.SucceedAsync(["users", "token", "Grafana", "--role", "viewer", .. store])).Output.Trim();
        await Client(token).WaitForAsync(Me, me => (string?)me["user"] == "grafana");
        Assert.Equal("grafana  token  viewer\n", (await Executable.SucceedAsync(["users", "list", .. store])).Output);

        using AccountBook book = await _gateway.BookAsync();
        foreach ((string name, string password) in new[] { ("grafana", Password), ("button", Password),
            ("a\nb", Password), ("ana", "short"), ("ana", "aaaaaaaaaaaaaaaa"), ("ana.maria.lopez", "Ana.Maria.Lopez") })
            Assert.Throws<BadInputException>(() => book.AddUser(name, UserRole.Nurse, () => password));
        Assert.Throws<BadInputException>(() => book.Remove("nobody"));
        Assert.Single(book.List());
    }

    /// <returns>A task that ends with the stream.</returns>
    private static async Task<Task> FollowAsync(Web client) => (await client.Http.GetStreamAsync("/api/v1/stream")).CopyToAsync(Stream.Null);

    private static CookieContainer CopyOf(CookieContainer cookies)
    {
        var copy = new CookieContainer();
        foreach (Cookie cookie in cookies.GetAllCookies())
            copy.Add(new Cookie(cookie.Name, cookie.Value, cookie.Path, cookie.Domain));
        return copy;
    }

    private static async Task<HttpStatusCode> SignInAsync(Web client, string user, string password)
    {
        using var form = new FormUrlEncodedContent([new("user", user), new("password", password)]);
        using HttpResponseMessage response = await client.Http.PostAsync("/sign-in", form);
        return response.StatusCode;
    }

    private async Task UseStoreAsync(bool postgres)
    {
        if (!postgres)
            return;
        _gateway.Settings = _gateway.Settings with { Database = await SharedPostgres.NewDatabaseAsync() };
        await _gateway.RestartAsync();
    }

    private Web Client(string? token = null, CookieContainer? cookies = null)
    {
        _clients.Add(_site.Browser(cookies));
        _clients[^1].Http.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
        return _clients[^1];
    }

    private async Task<Web> TokenAsync(string name, UserRole role)
    {
        using AccountBook book = await _gateway.BookAsync();
        Web client = Client(book.AddToken(name, role));
        await client.WaitForAsync(Me, me => (string?)me["user"] == name);
        return client;
    }

    private async Task<Web> SignedInAsync(string name, UserRole role, CookieContainer? cookies = null)
    {
        using AccountBook book = await _gateway.BookAsync();
        book.AddUser(name, role, () => Password);
        await Wait.UntilAsync(() => _gateway.Services.GetRequiredService<Accounts>().User(name) is not null, "the gateway to learn of the user");
        Web client = Client(cookies: cookies);
        Assert.Equal(SeeOther, await SignInAsync(client, name, Password));
        return client;
    }

    [GeneratedRegex("{[^}]+}")]
    private static partial Regex Parameter();
}
