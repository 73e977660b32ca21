using System.Net;
using System.Net.Sockets;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Station;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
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

    /// <summary>Cancelled when the process is told to stop, or a part of the gateway has failed.</summary>
    public CancellationToken Stopping => _app.Lifetime.ApplicationStopping;

    internal IServiceProvider Services => _app.Services;

    /// <exception cref="BadInputException">An address or the store cannot be used.</exception>
    public static async Task<GatewayHost> StartAsync(GatewaySettings settings, TimeProvider time, Action<ILoggingBuilder>? logging = null)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ApplicationName = "EdgeIdh" });
        IPEndPoint endpoint = Listening.At(settings.Listen, settings);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, Wire.LargestBytes);
            kestrel.Listen(endpoint, listener =>
            {
                if (settings.Listen.Scheme == Uri.UriSchemeHttps)
                    listener.UseHttps(Https(settings.Credentials!));
            });
        });
        logging?.Invoke(builder.Logging);
        builder.Services.AddGateway(settings, time);

        WebApplication app = builder.Build();
        try
        {
            app.UseGuards();
            app.UseRouting();
            app.MapApi();
            StationModule.Map(app);
            await app.Services.GetRequiredService<Database>().OpenAsync();
            await app.Services.GetRequiredService<Accounts>().OpenAsync(endpoint.Address);
            await app.StartAsync();
            return new GatewayHost(app);
        }
        catch (Exception error)
        {
            await app.StopAsync();
            await app.DisposeAsync();
            if (error is IOException or SocketException)
                throw new BadInputException($"{settings.Listen}: the gateway cannot listen there ({error.GetBaseException().Message}). Give --listen another port.", error);
            throw;
        }
    }

    /// <summary>Stops it, and throws whatever made one of its parts fail.</summary>
    public async ValueTask DisposeAsync()
    {
        Task[] parts = [.. _app.Services.GetServices<IHostedService>().OfType<BackgroundService>().Select(part => part.ExecuteTask).OfType<Task>()];
        await _app.StopAsync();
        await _app.DisposeAsync();
        await Task.WhenAll(parts.Where(part => part.IsFaulted));
    }

    /// <summary>Whatever certificate a chair shows, the handshake goes on: <see cref="Gate"/> judges it, and can say why.</summary>
    private static TlsHandshakeCallbackOptions Https(Credentials credentials) => new()
    {
        OnConnection = hello => ValueTask.FromResult(credentials.Handshakes.AsServer(hello.ClientHelloInfo.ServerName == Handshakes.ChairsHost ? _ => true : null)),
    };
}
