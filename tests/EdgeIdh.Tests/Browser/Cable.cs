using System.Net;
using System.Net.Sockets;

namespace EdgeIdh.Tests.Browser;

/// <summary>Carries connections to a loopback port. Pulled out, it tells neither end, and the connections that it carried stay dead.</summary>
internal sealed class Cable : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _disposed = new();
    private volatile int _pulls;
    private volatile bool _isOut;

    public Cable(int toPort)
    {
        _listener.Start();
        _ = AcceptAsync(toPort, _disposed.Token);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void PullOut()
    {
        _isOut = true;
        Interlocked.Increment(ref _pulls);
    }

    public void PlugIn() => _isOut = false;

    public void Dispose()
    {
        _disposed.Cancel();
        _listener.Dispose();
        _disposed.Dispose();
    }

    private async Task AcceptAsync(int toPort, CancellationToken cancellation)
    {
        while (true)
            _ = CarryAsync(await _listener.AcceptTcpClientAsync(cancellation), toPort, cancellation);
    }

    private async Task CarryAsync(TcpClient near, int toPort, CancellationToken cancellation)
    {
        int pulls = _pulls;
        async Task CopyAsync(NetworkStream from, NetworkStream to)
        {
            byte[] buffer = new byte[16_384];
            for (int length; (length = await from.ReadAsync(buffer, cancellation)) > 0 && pulls == _pulls;)
                await to.WriteAsync(buffer.AsMemory(0, length), cancellation);
        }

        using (near)
        using (var far = new TcpClient())
        {
            if (_isOut)
                return;

            await far.ConnectAsync(IPAddress.Loopback, toPort, cancellation);
            await Task.WhenAny(CopyAsync(near.GetStream(), far.GetStream()), CopyAsync(far.GetStream(), near.GetStream()));
            if (pulls != _pulls)
                await Task.Delay(Timeout.Infinite, cancellation);
        }
    }
}
