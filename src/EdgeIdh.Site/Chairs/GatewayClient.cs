using System.Net.Http.Json;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Site.Chairs;

/// <summary>Where the offered package comes from.</summary>
internal interface IPackageSource
{
    Task<Stream> OpenPackageAsync(CancellationToken cancellation);
}

/// <summary>One visit to the gateway over HTTPS, with the certificate that the chair has now.</summary>
internal sealed class GatewayClient(Uri gateway, Credentials credentials, TimeProvider time)
    : IPackageSource, IDisposable
{
    private readonly HttpClient _http = new(Handler(credentials, time))
    {
        BaseAddress = gateway,
        Timeout = TimeSpan.FromSeconds(20),
        DefaultRequestHeaders = { Host = Handshakes.ChairsHost },
    };

    private static string Query => $"?architecture={DebPackage.OwnArchitecture}";

    /// <param name="proven">This chair has completed a session on the release that it runs.</param>
    public async Task<CheckIn> CheckInAsync(Version release, bool proven, CancellationToken cancellation)
    {
        string url = $"{Shelf.CheckInRoute}{Query}&release={release}&proven={proven}";
        return await _http.GetFromJsonAsync(url, SiteJson.Default.CheckIn, cancellation)
            ?? throw new HttpRequestException("its answer was empty");
    }

    public Task<Stream> OpenPackageAsync(CancellationToken cancellation) =>
        _http.GetStreamAsync(Shelf.PackageRoute + Query, cancellation);

    public void Dispose() => _http.Dispose();

    private static SocketsHttpHandler Handler(Credentials credentials, TimeProvider time) => new()
    {
        UseProxy = false,
        AllowAutoRedirect = false,
        SslOptions = credentials.Handshakes.AsClient(
            certificate => credentials.RefusalOfServer(certificate, time.GetUtcNow()) is null),
    };
}
