using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Site.Identities;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Server;

namespace EdgeIdh.Gateway.Brokers;

/// <summary>
/// The embedded broker's door. It stands in for MQTTnet's own, which waits for a handshake for ever, cannot say whom it
/// refused, and never looks at a certificate again.
/// </summary>
/// <param name="credentials">Null for no TLS.</param>
internal sealed class BrokerListener(
    IPEndPoint endpoint, Credentials? credentials, RejectionLog rejections, TimeProvider time)
    : IMqttServerAdapter
{
    private const int Backlog = 1000;

    private static readonly TimeSpan HandshakeWithin = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    private readonly Socket _socket = new(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
    private readonly CancellationTokenSource _stop = new();
    private Task _accepting = Task.CompletedTask;

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public int Port => ((IPEndPoint)_socket.LocalEndPoint!).Port;

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        if (endpoint.Address.Equals(IPAddress.IPv6Any))
            _socket.DualMode = true;
        _socket.Bind(endpoint);
        _socket.Listen(Backlog);
        _accepting = AcceptAllAsync(options, logger, _stop.Token);
        return Task.CompletedTask;
    }

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await _accepting;
        _socket.Close();
    }

    public void Dispose()
    {
        _socket.Dispose();
        _stop.Dispose();
    }

    private async Task AcceptAllAsync(MqttServerOptions options, IMqttNetLogger logger, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                Socket client = await _socket.AcceptAsync(stop);
                _ = Task.Run(() => ServeAsync(client, options, logger, stop), CancellationToken.None);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException)
            {
                // Out of file handles, perhaps. Trying again at once would only spin.
                await Task.Delay(LookEvery, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private static bool IsBrokenOff(Exception error) =>
        error is AuthenticationException or IOException or SocketException
            or OperationCanceledException or ObjectDisposedException;

    private async Task ServeAsync(
        Socket socket, MqttServerOptions options, IMqttNetLogger logger, CancellationToken stop)
    {
        try
        {
            socket.NoDelay = true;
            var remote = (IPEndPoint)socket.RemoteEndPoint!;
            await using Stream stream = credentials is null
                ? new NetworkStream(socket)
                : new SslStream(new NetworkStream(socket));
            X509Certificate2? certificate = stream is SslStream tls
                ? await GreetAsync(tls, remote.Address, stop)
                : null;

            var transport = new MqttTcpChannel(stream, socket.LocalEndPoint!, remote, certificate);
            var writer = new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax);
            var channel = new MqttChannelAdapter(transport, new MqttPacketFormatterAdapter(writer), logger);
            using BrokerClient client = certificate is null
                ? new BrokerClient(channel, identity: null, refusal: null)
                : new BrokerClient(channel, Identity.In(certificate), Lapse(certificate, remote.Address));

            // Once its certificate lapses the socket is closed under it, which also sends its will.
            Task serving = ClientHandler?.Invoke(client) ?? Task.CompletedTask;
            await WaitForEndOrLapseAsync(serving, certificate, remote.Address, stop);
            socket.Close();
            await serving;
        }
        catch (Exception error) when (IsBrokenOff(error))
        {
            // It was refused, or it went away.
        }
        finally
        {
            socket.Dispose();
        }
    }

    private async Task WaitForEndOrLapseAsync(
        Task serving, X509Certificate2? certificate, IPAddress from, CancellationToken stop)
    {
        TimeSpan lookEvery = certificate is null ? Timeout.InfiniteTimeSpan : LookEvery;
        do
            await serving.WaitAsync(lookEvery, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        while (!serving.IsCompleted && !stop.IsCancellationRequested && Lapse(certificate!, from) is null);
    }

    /// <summary>Only a certificate of this site gets as far as MQTT.</summary>
    private async Task<X509Certificate2> GreetAsync(SslStream tls, IPAddress from, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(HandshakeWithin);
        string? refusal = null;
        SslServerAuthenticationOptions options = credentials!.Handshakes.AsServer(certificate =>
        {
            refusal = credentials.RefusalOfStranger(certificate);
            return refusal is null;
        });
        try
        {
            await tls.AuthenticateAsServerAsync(options, limit.Token);
            return (X509Certificate2)tls.RemoteCertificate!;
        }
        catch (AuthenticationException)
        {
            rejections.Refused(
                "a connection to the broker", from, refusal ?? "it does not speak TLS, or does not trust this site");
            throw;
        }
    }

    private string? Lapse(X509Certificate2 certificate, IPAddress from)
    {
        string? lapse = credentials!.Lapse(certificate, time.GetUtcNow());
        if (lapse is not null)
            rejections.Refused("a connection to the broker", from, lapse);
        return lapse;
    }
}
