using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Messaging.Delivery;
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
internal sealed class Listener(IPEndPoint endpoint, Credentials? credentials, RejectionLog rejections, TimeProvider time) : IMqttServerAdapter
{
    private const int Backlog = 1000;

    private static readonly TimeSpan HandshakeWithin = TimeSpan.FromSeconds(10), LookEvery = TimeSpan.FromSeconds(2);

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

    private async Task ServeAsync(Socket client, MqttServerOptions options, IMqttNetLogger logger, CancellationToken stop)
    {
        try
        {
            (client.NoDelay, EndPoint local, var remote) = (true, client.LocalEndPoint!, (IPEndPoint)client.RemoteEndPoint!);
            await using Stream stream = credentials is null ? new NetworkStream(client) : new SslStream(new NetworkStream(client));
            X509Certificate2? certificate = stream is SslStream tls ? await GreetAsync(tls, remote.Address, stop) : null;
            string? refusal = certificate is null ? null : Lapse(certificate, remote.Address);
            var channel = new MqttChannelAdapter(
                new MqttTcpChannel(stream, local, remote, certificate), new MqttPacketFormatterAdapter(new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax)), logger);
            using var guest = new Guest(channel, certificate is null ? null : Identity.In(certificate), refusal);

            // Once its certificate lapses the socket is closed under it, which also sends its will.
            Task serving = ClientHandler?.Invoke(guest) ?? Task.CompletedTask;
            do
                await serving.WaitAsync(certificate is null ? Timeout.InfiniteTimeSpan : LookEvery, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            while (!serving.IsCompleted && !stop.IsCancellationRequested && Lapse(certificate!, remote.Address) is null);
            client.Close();
            await serving;
        }
        catch (Exception error) when (error is AuthenticationException or IOException or SocketException or OperationCanceledException or ObjectDisposedException)
        {
            // It was refused, or it went away.
        }
        finally
        {
            client.Dispose();
        }
    }

    /// <summary>Only a certificate of this site gets as far as MQTT.</summary>
    private async Task<X509Certificate2> GreetAsync(SslStream tls, IPAddress from, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(HandshakeWithin);
        string? refusal = null;
        try
        {
            await tls.AuthenticateAsServerAsync(credentials!.Handshakes.AsServer(certificate => (refusal = credentials.RefusalOfStranger(certificate)) is null), limit.Token);
            return (X509Certificate2)tls.RemoteCertificate!;
        }
        catch (AuthenticationException)
        {
            rejections.Refused("a connection to the broker", from, refusal ?? "it does not speak TLS, or does not trust this site");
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
