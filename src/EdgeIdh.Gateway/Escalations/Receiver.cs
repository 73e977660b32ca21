using System.Net.Sockets;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using Microsoft.AspNetCore.WebUtilities;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>What anybody may know of a receiver. Its address is no part of that.</summary>
/// <param name="Number">Its place in the order, from 1.</param>
/// <param name="Tried">When the last try ended; null with none since the gateway started.</param>
/// <param name="Failure">Why that try failed; null if it did not.</param>
internal sealed record ReceiverState(int Number, string Name, double AfterS, DateTimeOffset? Tried, string? Failure);

/// <summary>One webhook. It has connections of its own, so that it cannot hold up the other.</summary>
internal sealed class Receiver : IDisposable
{
    private readonly ReceiverSettings _settings;
    private readonly TimeProvider _time;
    private readonly RequestShape _shape;
    private readonly HttpClient _http;
    private volatile ReceiverState _state;

    /// <exception cref="BadInputException">Its settings cannot be used.</exception>
    public Receiver(int number, ReceiverSettings settings, TimeProvider time)
    {
        string usualName = number == 1 ? "First receiver" : "Second receiver";
        _settings = settings;
        _time = time;
        _state = new ReceiverState(number, settings.Name ?? usualName, settings.After.TotalSeconds, null, null);
        try
        {
            _shape = new RequestShape(settings);
            _http = new HttpClient(HandlerFor(settings)) { Timeout = Timeout.InfiniteTimeSpan };
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"Escalation, {usualName.ToLowerInvariant()}: {error.Message}", error);
        }
    }

    public ReceiverState State => _state;

    public TimeSpan After => _settings.After;

    /// <returns>Why it failed, in words that quote nothing of the request; null if it was delivered.</returns>
    public async Task<string?> PostAsync(Notice notice, CancellationToken cancellation)
    {
        string? failure = await TryAsync(notice, cancellation);
        _state = _state with { Tried = _time.GetUtcNow(), Failure = failure };
        return failure;
    }

    public void Dispose() => _http.Dispose();

    private static SocketsHttpHandler HandlerFor(ReceiverSettings settings)
    {
        var handler = new SocketsHttpHandler
        {
            // A redirect would turn the post into a GET, and take its secret headers to another host.
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !new Uri(settings.Address).IsLoopback,
            ConnectTimeout = settings.Timeout,
            PooledConnectionLifetime = TimeSpan.FromMinutes(1),
        };
        if (settings.AuthorityPath is { } path)
            handler.SslOptions.CertificateChainPolicy = Authorities.Only(Authorities.Read(path, "its ca_file"));
        return handler;
    }

    private static string? FailureOf(int status) => status switch
    {
        >= 200 and < 300 => null,
        >= 300 and < 400 => $"It answered {status}, a redirect, which is not followed.",
        _ => $"It answered {status} {ReasonPhrases.GetReasonPhrase(status)}".TrimEnd() + ".",
    };

    private static string FailureOf(HttpRequestException error) => error switch
    {
        { HttpRequestError: HttpRequestError.NameResolutionError } => "Its host name was not found.",
        { HttpRequestError: HttpRequestError.SecureConnectionError } => "TLS failed: check its certificate.",
        { HttpRequestError: HttpRequestError.ProxyTunnelError } => "The proxy refused the connection.",
        { InnerException: SocketException { SocketErrorCode: SocketError.ConnectionRefused } } =>
            "It refused the connection.",
        { HttpRequestError: HttpRequestError.ConnectionError } => "It could not be reached.",
        _ => "It broke off, or did not answer in HTTP.",
    };

    private async Task<string?> TryAsync(Notice notice, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(_settings.Timeout, _time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            using HttpRequestMessage request = _shape.RequestFor(notice);

            // The status is the whole answer, so a body that never ends costs nothing.
            using HttpResponseMessage response =
                await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, either.Token);
            return FailureOf((int)response.StatusCode);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return $"It did not answer within {_settings.Timeout.TotalSeconds} s.";
        }
        catch (HttpRequestException error)
        {
            return FailureOf(error);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // Whatever a receiver does must leave the gateway running, and the message could quote the address.
            return $"The post could not be made ({error.GetType().Name}).";
        }
    }
}
