using System.Collections.Concurrent;
using EdgeIdh.Chair.Hosting;
using EdgeIdh.Gateway;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Tests.Support;

/// <summary>A gateway inside the test's process, on free loopback ports.</summary>
internal sealed class TestGateway : IAsyncDisposable
{
    private static readonly ChairHost Chairs = new(new MonitorSettings());

    private readonly TempFolder _folder = new();
    private TimeProvider _time = TimeProvider.System;
    private GatewayHost? _host;

    public GatewaySettings Settings { get; set; } = null!;

    public Web Web { get; private set; } = null!;

    public LogLines Log { get; } = new();

    public IServiceProvider Services => _host!.Services;

    public Database Database => Services.GetRequiredService<Database>();

    public BrokerAddress Broker => _host!.Brokers[0];

    public static async Task<TestGateway> StartAsync(bool postgres = false, Func<GatewaySettings, GatewaySettings>? change = null, TimeProvider? time = null)
    {
        var gateway = new TestGateway { _time = time ?? TimeProvider.System };
        var usual = new GatewaySettings(gateway._folder.Root)
        {
            Listen = new Uri($"http://127.0.0.1:{Ports.Free()}"),
            MqttListen = new BrokerAddress("127.0.0.1", Ports.Free()),
            ChairHost = Chairs,
            Database = postgres ? await SharedPostgres.NewDatabaseAsync() : null,
        };
        gateway.Settings = change?.Invoke(usual) ?? usual;
        gateway.Web = new Web(gateway.Settings.Listen);
        await gateway.RestartAsync();
        return gateway;
    }

    /// <summary>Does now what the gateway does each hour.</summary>
    public async Task TidyAsync()
    {
        IHostedService[] services = [.. Services.GetServices<IHostedService>()];
        await services.OfType<Housekeeping>().Single().TidyAsync(CancellationToken.None);
        Packer packer = services.OfType<Packer>().Single();
        await packer.CatchUpAsync(CancellationToken.None);
        await packer.ShrinkAsync(CancellationToken.None);
    }

    public async Task StopAsync()
    {
        await (_host?.DisposeAsync() ?? ValueTask.CompletedTask);
        _host = null;
    }

    /// <summary>On the same store and ports.</summary>
    public async Task RestartAsync()
    {
        await StopAsync();
        _host = await GatewayHost.StartAsync(Settings, _time, logging => logging.AddProvider(Log).AddFilter("Microsoft", LogLevel.Error));
    }

    public async ValueTask DisposeAsync()
    {
        Web.Dispose();
        await StopAsync();
        _folder.Dispose();
    }
}

internal sealed class LogLines : ILoggerProvider, ILogger
{
    public ConcurrentQueue<string> Lines { get; } = new();

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Lines.Enqueue($"{formatter(state, exception)}{exception}");

    public void Dispose()
    {
    }
}
