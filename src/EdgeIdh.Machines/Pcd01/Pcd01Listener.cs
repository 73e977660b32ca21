using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Hl7;

namespace EdgeIdh.Machines.Pcd01;

/// <summary>Whoever keeps what machines send.</summary>
public interface IPcd01Receiver
{
    /// <summary>Answers <see cref="AckCode.Accepted"/> only once the message is on disk.</summary>
    Task<Ack> TakeAsync(IReadOnlyList<Pcd01Message> machines, CancellationToken cancellation);

    /// <summary>A connection or a frame was refused before it was known whose it is.</summary>
    void Refused(IPAddress from, string why);
}

/// <summary>Who may connect.</summary>
/// <param name="Networks">Empty for any address.</param>
/// <param name="Tls">Gives the options for each handshake; null for plain TCP.</param>
public sealed record Admission(IReadOnlyList<IPNetwork> Networks, Func<SslServerAuthenticationOptions>? Tls = null)
{
    internal bool Allows(IPAddress address) => Networks.Count == 0 || Networks.Any(each => each.Contains(address));
}

/// <summary>
/// Takes PCD-01 over MLLP. Each connection is served by itself, a message at a time, so none can hold up another.
/// </summary>
public sealed class Pcd01Listener(Pcd01Decoder decoder, IPcd01Receiver receiver, Admission admission, TimeProvider time)
    : IDisposable
{
    public const int LongestFrameBytes = 256 * 1024;
    public const int MostConnections = 2000;

    /// <summary>For a new connection's first message, and for the other side to take an answer.</summary>
    public static readonly TimeSpan FirstMessageWithin = TimeSpan.FromSeconds(60);

    /// <summary>A machine may speak only when it has a reading, and it connects again when it next has one.</summary>
    public static readonly TimeSpan NextMessageWithin = TimeSpan.FromHours(2);

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp);
    private readonly ConcurrentDictionary<Socket, Connection> _connections = new();

    /// <returns>Where it listens, which tells the port if 0 was asked for.</returns>
    /// <exception cref="SocketException">The address cannot be used.</exception>
    public IPEndPoint Listen(IPEndPoint address)
    {
        _socket.Bind(address);
        _socket.Listen(MostConnections);
        return new IPEndPoint(address.Address, ((IPEndPoint)_socket.LocalEndPoint!).Port);
    }

    /// <summary>Runs until it is cancelled, and then waits for each connection to end.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                Admit(await _socket.AcceptAsync(cancellation), cancellation);
            }
            catch (Exception error) when (error is SocketException or OperationCanceledException)
            {
                // Most likely the process is out of files, so let some connections end first.
                Task pause = Task.Delay(TimeSpan.FromMilliseconds(100), time, cancellation);
                await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }

        await Task.WhenAll(_connections.Values.Select(connection => connection.Serving));
    }

    public void Dispose() => _socket.Dispose();

    private static IPAddress AddressOf(Socket socket)
    {
        IPAddress address = ((IPEndPoint)socket.RemoteEndPoint!).Address;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    private void Admit(Socket socket, CancellationToken cancellation)
    {
        var connection = new Connection(AddressOf(socket), time.GetTimestamp());
        string? refusal = admission.Allows(connection.From) ? MakeRoom() : "Its address is not in machine_allow.";
        if (refusal is not null)
        {
            receiver.Refused(connection.From, refusal);
            socket.Dispose();
            return;
        }

        _connections[socket] = connection;
        connection.Serving = Task.Run(() => ServeAsync(socket, connection, cancellation), CancellationToken.None);
    }

    /// <summary>Connections that never speak must not shut a machine out, so the oldest of them gives way.</summary>
    /// <returns>Why there is no room, or null.</returns>
    private string? MakeRoom()
    {
        if (_connections.Count < MostConnections)
            return null;

        var silent = _connections.Where(each => !each.Value.HasSpoken);
        Socket? oldestSilent = silent.OrderBy(each => each.Value.OpenedAt).FirstOrDefault().Key;
        if (oldestSilent is null)
            return $"There are {MostConnections} connections already.";

        _connections.TryRemove(oldestSilent, out _);
        oldestSilent.Dispose();
        return null;
    }

    private async Task ServeAsync(Socket socket, Connection connection, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(FirstMessageWithin, time);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            socket.NoDelay = true;
            await using Stream stream = await OpenAsync(socket, limit.Token);
            await ConverseAsync(stream, connection, timeout, limit.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or ObjectDisposedException)
        {
            if (!cancellation.IsCancellationRequested && !connection.HasSpoken)
                receiver.Refused(connection.From, "It connected and sent no whole message, so it was closed.");
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException)
        {
            string why = error is AuthenticationException ? "Its TLS handshake failed." : "The connection broke.";
            receiver.Refused(connection.From, why);
        }
        finally
        {
            _connections.TryRemove(socket, out _);
            socket.Dispose();
        }
    }

    private async Task<Stream> OpenAsync(Socket socket, CancellationToken limit)
    {
        var plain = new NetworkStream(socket, ownsSocket: true);
        if (admission.Tls is null)
            return plain;

        var secure = new SslStream(plain);
        try
        {
            await secure.AuthenticateAsServerAsync(admission.Tls(), limit);
            return secure;
        }
        catch
        {
            await secure.DisposeAsync();
            throw;
        }
    }

    private async Task ConverseAsync(
        Stream stream, Connection connection, CancellationTokenSource timeout, CancellationToken limit)
    {
        var reader = new MllpReader(stream, LongestFrameBytes);
        try
        {
            while (await reader.ReadAsync(limit) is { } frame)
            {
                timeout.CancelAfter(FirstMessageWithin);
                await stream.WriteAsync(Mllp.Frame(await AnswerAsync(frame, connection, limit)), limit);
                timeout.CancelAfter(connection.HasSpoken ? NextMessageWithin : FirstMessageWithin);
            }

            if (reader.IsMidFrame)
                receiver.Refused(connection.From, "It closed the connection in the middle of a frame.");
        }
        catch (InvalidDataException tooLong)
        {
            // Nothing says where the next frame starts, so the connection ends here.
            await stream.WriteAsync(Mllp.Frame(Refuse(header: null, connection, tooLong.Message)), limit);
        }
    }

    private async Task<string> AnswerAsync(MllpFrame frame, Connection connection, CancellationToken limit)
    {
        if (frame.FollowsTornFrame)
            receiver.Refused(connection.From, "A frame began and never ended, so it was skipped.");

        Hl7Message? message = null;
        try
        {
            message = Hl7Message.Parse(frame.Text);
            IReadOnlyList<Pcd01Message> machines = decoder.Decode(message);
            connection.HasSpoken = true;
            Ack ack = await receiver.TakeAsync(machines, limit);
            return ack.ToHl7(message.Header, time.GetUtcNow());
        }
        catch (BadInputException error)
        {
            return Refuse(message?.Header, connection, error.Message);
        }
    }

    private string Refuse(Hl7Segment? header, Connection connection, string why)
    {
        receiver.Refused(connection.From, why);
        return new Ack(AckCode.Error, why).ToHl7(header, time.GetUtcNow());
    }

    private sealed class Connection(IPAddress from, long openedAt)
    {
        public IPAddress From => from;

        public long OpenedAt => openedAt;

        /// <summary>It has sent a PCD-01 message.</summary>
        public bool HasSpoken { get; set; }

        public Task Serving { get; set; } = Task.CompletedTask;
    }
}
