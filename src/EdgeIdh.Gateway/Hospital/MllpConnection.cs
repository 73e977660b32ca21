using System.Buffers;
using System.IO.Pipelines;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>The receiver could not be reached, or gave no answer.</summary>
internal sealed class MllpException(string message, Exception inner) : Exception(message, inner);

/// <summary>HL7's minimal lower layer protocol: each message between a start byte and an end byte, over TCP or TLS.</summary>
internal sealed class MllpConnection(Hl7Settings settings, X509Certificate2Collection? authorities, TimeProvider time) : IDisposable
{
    private const byte Start = 0x0B, End = 0x1C;
    private const int LongestAnswerBytes = 1 << 20;

    private Stream? _stream;
    private PipeReader? _reader;
    private bool _hasAnswered;

    /// <summary>A message, a new connection, and the message again.</summary>
    public static TimeSpan LongestExchange(Hl7Settings settings) => 3 * settings.Timeout;

    /// <exception cref="BadInputException">It cannot be read, or holds no certificate.</exception>
    public static X509Certificate2Collection ReadAuthorities(string path)
    {
        using StreamReader reader = TextFile.Open(path, "a PEM certificate");
        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPem(reader.ReadToEnd());
        }
        catch (CryptographicException)
        {
            found.Clear();
        }

        return found.Count > 0 ? found : throw new BadInputException($"{path}: it holds no sound PEM certificate. Give hl7.ca_file the certificate of the receiver's authority.");
    }

    /// <exception cref="MllpException">It failed.</exception>
    public Task OpenAsync(CancellationToken cancellation) => WithinTimeoutAsync(
        async limit =>
        {
            Dispose();
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            try
            {
                await socket.ConnectAsync(settings.Receiver.DnsSafeHost, settings.Receiver.Port, limit);
            }
            catch
            {
                socket.Dispose();
                throw;
            }

            _stream = new NetworkStream(socket, ownsSocket: true);
            if (settings.UsesTls)
                await ((SslStream)(_stream = new SslStream(_stream))).AuthenticateAsClientAsync(TlsOptions(), limit);
            return _reader = PipeReader.Create(_stream);
        },
        cancellation);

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
        _reader?.Complete();
        _stream?.Dispose();
        (_stream, _reader, _hasAnswered) = (null, null, false);
    }

    private SslClientAuthenticationOptions TlsOptions()
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.AddRange(authorities ?? []);
        return new SslClientAuthenticationOptions { TargetHost = settings.Receiver.DnsSafeHost, CertificateChainPolicy = authorities is null ? null : policy };
    }

    private async Task<Acknowledgement> SendAsync(string message, string controlId, CancellationToken limit)
    {
        await _stream!.WriteAsync((byte[])[Start, .. Encoding.UTF8.GetBytes(message), End, (byte)'\r'], limit);
        while (true)
        {
            // A frame that is about another message is a late or second answer to an earlier one.
            if (Acknowledgement.Read(await ReadFrameAsync(limit), controlId) is { } answer)
            {
                _hasAnswered = true;
                return answer;
            }
        }
    }

    private async Task<string> ReadFrameAsync(CancellationToken limit)
    {
        while (true)
        {
            ReadResult read = await _reader!.ReadAsync(limit);
            if (read.Buffer.PositionOf(End) is { } end)
            {
                string frame = Encoding.UTF8.GetString(read.Buffer.Slice(0, end));
                _reader.AdvanceTo(read.Buffer.GetPosition(1, end));
                return frame[(frame.LastIndexOf((char)Start) + 1)..];
            }

            if (read.IsCompleted || read.Buffer.Length > LongestAnswerBytes)
                throw new IOException(read.IsCompleted ? "it closed the connection without an acknowledgement" : "its answer is not MLLP");
            _reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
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
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException || (error is OperationCanceledException && !cancellation.IsCancellationRequested))
        {
            throw new MllpException(error is OperationCanceledException ? $"it did not answer within {settings.Timeout.TotalSeconds} s" : error.Message.TrimEnd('.'), error);
        }
    }
}
