using System.Net;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Tests.Site;

/// <summary>A trial site's gateway, as its own settings would run it.</summary>
internal static class SiteGateway
{
    public static Task<TestGateway> StartGatewayAsync(
        this TrialSite site, bool outsideBroker = false, TimeProvider? time = null, string? database = null) => TestGateway.StartAsync(
        change: usual => usual with
        {
            Listen = new Uri(site.Address.HttpsUrl()),
            MqttListen = BrokerAddress.Parse(site.Address.BrokerUrl()),
            Brokers = outsideBroker ? [BrokerAddress.Parse(site.Address.BrokerUrl())] : [],
            Credentials = new Credentials(site.GatewayPath),
            Database = database,
        },
        time: time);

    /// <summary>A client that checks the gateway's certificate and name as a browser does, and keeps cookies.</summary>
    public static Web Browser(this TrialSite site, CookieContainer? cookies = null) => new(new Uri(site.Address.HttpsUrl()), new SocketsHttpHandler
    {
        UseProxy = false,
        AllowAutoRedirect = false,
        CookieContainer = cookies ?? new CookieContainer(),
        SslOptions =
        {
            CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore = { X509Certificate2.CreateFromPem(File.ReadAllText($"{site.Path}/authority.crt")) },
                RevocationMode = X509RevocationMode.NoCheck,
                VerificationFlags = X509VerificationFlags.IgnoreNotTimeValid,
            },
        },
    });

    /// <summary>A client with a nurse's token. It is admitted within seconds, once the gateway has read its accounts.</summary>
    public static async Task<Web> NurseAsync(this TrialSite site, TestGateway gateway)
    {
        using AccountBook book = await gateway.BookAsync();
        Web web = site.Browser();
        web.Http.DefaultRequestHeaders.Authorization = new("Bearer", book.AddToken("nurse", UserRole.Nurse));
        return web;
    }

    public static Task<AccountBook> BookAsync(this TestGateway gateway) => AccountBook.OpenAsync(gateway.Settings, "tester", TimeProvider.System);

    /// <summary>The arguments of the chair <c>u/c</c> of this site.</summary>
    public static string[] Chair(this TrialSite site, string identity, string data, string source = "sim:stable") =>
        ["chair", "--unit", "u", "--chair", "c", "--identity", identity, "--broker", site.Address.BrokerUrl(), "--data", data, "--source", source];

    public static Task WaitForLogAsync(this LogLines log, string text) =>
        Wait.UntilAsync(
            () => log.Lines.Any(line => line.Contains(text, StringComparison.Ordinal)), $"\"{text}\" in the log");
}

/// <summary>The real clock, which a test can also push forward.</summary>
internal sealed class ShiftedTime(TimeSpan ahead = default) : TimeProvider
{
    public TimeSpan Ahead { get; set; } = ahead;

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Ahead;

    public override long GetTimestamp() => base.GetTimestamp() + (long)(Ahead.TotalSeconds * TimestampFrequency);
}
