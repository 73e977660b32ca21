using System.Net;
using System.Net.Sockets;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Gateway.Machines;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Station;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway;

/// <summary>A running gateway: broker, store and HTTP.</summary>
public sealed class GatewayHost : IAsyncDisposable
{
    private readonly WebApplication _app;

    private GatewayHost(WebApplication app) => _app = app;

    public Uri Address => new(_app.Urls.First());

    /// <summary>Where chairs connect.</summary>
    public IReadOnlyList<BrokerAddress> Brokers => _app.Services.GetRequiredService<IBroker>().Addresses;

    /// <summary>Where machines send PCD-01; null if nowhere.</summary>
    public Uri? MachineAddress => _app.Services.GetRequiredService<MachineService>().Address;

    /// <summary>Cancelled when the process is told to stop, or a part of the gateway has failed.</summary>
    public CancellationToken Stopping => _app.Lifetime.ApplicationStopping;

    /// <summary>For a demonstration.</summary>
    public SimulatedPast SimulatedPast => new(Services);

    internal IServiceProvider Services => _app.Services;

    /// <exception cref="BadInputException">An address or the store cannot be used.</exception>
    public static async Task<GatewayHost> StartAsync(
        GatewaySettings settings, TimeProvider time, Action<ILoggingBuilder>? logging = null)
    {
        IPEndPoint endpoint = Listening.At(settings.Listen, settings);
        var options = new WebApplicationOptions { ApplicationName = "EdgeIdh" };
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(options);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, endpoint, settings));
        builder.Services.AddGateway(settings, time);
        logging?.Invoke(builder.Logging);

        WebApplication app = builder.Build();
        try
        {
            app.UseGuards();
            app.UseRouting();
            app.MapApi();
            StationRoutes.Map(app);
            await OpenStoreAsync(app.Services, settings, endpoint.Address);
            await StartListeningAsync(app, settings);
            return new GatewayHost(app);
        }
        catch
        {
            await app.StopAsync();
            await app.DisposeAsync();
            throw;
        }
    }

    /// <summary>Stops it, and throws whatever made one of its parts fail.</summary>
    public async ValueTask DisposeAsync()
    {
        IEnumerable<BackgroundService> services =
            _app.Services.GetServices<IHostedService>().OfType<BackgroundService>();
        Task[] parts = [.. services.Select(service => service.ExecuteTask).OfType<Task>()];
        await _app.StopAsync();
        await _app.DisposeAsync();
        await Task.WhenAll(parts.Where(part => part.IsFaulted));
    }

    private static async Task OpenStoreAsync(IServiceProvider services, GatewaySettings settings, IPAddress listen)
    {
        Database database = services.GetRequiredService<Database>();
        database.RefuseStrayStore(settings);
        await database.OpenAsync();
        await services.GetRequiredService<Accounts>().OpenAsync(listen);
        services.GetRequiredService<SignIns>().Load();
    }

    private static async Task StartListeningAsync(WebApplication app, GatewaySettings settings)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            string cause = error.GetBaseException().Message;
            throw new BadInputException(
                $"{settings.Listen}: the gateway cannot listen there ({cause}). Give --listen another port.", error);
        }
    }

    private static void Listen(KestrelServerOptions kestrel, IPEndPoint endpoint, GatewaySettings settings)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = Wire.LargestBytes;
        kestrel.Listen(endpoint, listener =>
        {
            if (settings.Listen.Scheme == Uri.UriSchemeHttps)
                listener.UseHttps(Https(settings.Credentials!));
        });
    }

    /// <summary>
    /// Whatever certificate a chair shows, the handshake goes on: <see cref="AccessGate"/> can say why it is refused.
    /// </summary>
    private static TlsHandshakeCallbackOptions Https(Credentials credentials) => new()
    {
        OnConnection = hello =>
        {
            bool isChair = hello.ClientHelloInfo.ServerName == Handshakes.ChairsHost;
            return ValueTask.FromResult(credentials.Handshakes.AsServer(isChair ? _ => true : null));
        },
    };
}
