using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Formats.Hl7;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>The receiver could not be reached, or gave no answer.</summary>
internal sealed class MllpException(string message, Exception inner) : Exception(message, inner);

/// <summary>A connection to the hospital's receiver, over TCP or TLS.</summary>
internal sealed class MllpConnection(Hl7Settings settings, X509Certificate2Collection? authorities, TimeProvider time)
    : IDisposable
{
    private const int LongestAnswerBytes = 1 << 20;

    private Stream? _stream;
    private MllpReader? _reader;
    private bool _hasAnswered;

    /// <summary>A message, a new connection, and the message again.</summary>
    public static TimeSpan LongestExchange(Hl7Settings settings) => 3 * settings.Timeout;

    /// <exception cref="MllpException">It failed.</exception>
    public async Task OpenAsync(CancellationToken cancellation)
    {
        Dispose();
        _stream = await WithinTimeoutAsync(ConnectAsync, cancellation);
        _reader = new MllpReader(_stream, LongestAnswerBytes);
    }

    /// <exception cref="MllpException">No acknowledgement of this message came.</exception>
    public async Task<Acknowledgement> ExchangeAsync(string message, string controlId, CancellationToken cancellation)
    {
        try
        {
            return await WithinTimeoutAsync(limit => SendAsync(message, controlId, limit), cancellation);
        }
        catch (MllpException error) when (_hasAnswered && error.InnerException is IOException)
        {
            // Some receivers hang up after each answer.
            await OpenAsync(cancellation);
            return await WithinTimeoutAsync(limit => SendAsync(message, controlId, limit), cancellation);
        }
    }

    public void Dispose()
    {
        _stream?.Dispose();
        _reader = null;
        _stream = null;
        _hasAnswered = false;
    }

    private async Task<Stream> ConnectAsync(CancellationToken limit)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(settings.Receiver.DnsSafeHost, settings.Receiver.Port, limit);
            var plain = new NetworkStream(socket, ownsSocket: true);
            if (!settings.UsesTls)
                return plain;

            var tls = new SslStream(plain);
            await tls.AuthenticateAsClientAsync(TlsOptions(), limit);
            return tls;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private SslClientAuthenticationOptions TlsOptions()
    {
        var options = new SslClientAuthenticationOptions { TargetHost = settings.Receiver.DnsSafeHost };
        if (authorities is null)
            return options;

        // A hospital's receiver may leave its intermediate certificate for the sender to fetch.
        options.CertificateChainPolicy = Authorities.Only(authorities);
        options.CertificateChainPolicy.DisableCertificateDownloads = false;
        return options;
    }

    private async Task<Acknowledgement> SendAsync(string message, string controlId, CancellationToken limit)
    {
        await _stream!.WriteAsync(Mllp.Frame(message), limit);
        while (true)
        {
            MllpFrame frame = await _reader!.ReadAsync(limit)
                ?? throw new IOException("it closed the connection without an acknowledgement");

            // A frame that is about another message is a late or second answer to an earlier one.
            if (Acknowledgement.Read(frame.Text, controlId) is { } answer)
            {
                _hasAnswered = true;
                return answer;
            }
        }
    }

    private async Task<T> WithinTimeoutAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(settings.Timeout, time);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            return await work(limit.Token);
        }
        catch (OperationCanceledException error) when (!cancellation.IsCancellationRequested)
        {
            throw new MllpException($"it did not answer within {settings.Timeout.TotalSeconds} s", error);
        }
        catch (Exception error)
            when (error is IOException or InvalidDataException or SocketException or AuthenticationException)
        {
            throw new MllpException(error.Message.TrimEnd('.'), error);
        }
    }
}
