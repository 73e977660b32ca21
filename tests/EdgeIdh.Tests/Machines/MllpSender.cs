using System.Net.Sockets;
using System.Text;

namespace EdgeIdh.Tests.Machines;

/// <summary>A machine's end of an MLLP connection, byte by byte.</summary>
internal sealed class MllpSender(Stream stream) : IDisposable
{
    public static async Task<MllpSender> ConnectAsync(int port) => new(await OpenAsync(port));

    public static async Task<NetworkStream> OpenAsync(int port)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync("127.0.0.1", port);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    /// <returns>The answer's MSA segment, or null if the connection ended first.</returns>
    public Task<string?> SendAsync(string message) => SendRawAsync($"\v{message}\x1c\r");

    /// <inheritdoc cref="SendAsync"/>
    public async Task<string?> SendRawAsync(string bytes)
    {
        try
        {
            await stream.WriteAsync(Encoding.UTF8.GetBytes(bytes));
            byte[] buffer = new byte[4096];
            string answer = "";
            while (!answer.EndsWith("\x1c\r", StringComparison.Ordinal))
            {
                int length = await stream.ReadAsync(buffer).AsTask().WaitAsync(TimeSpan.FromSeconds(90));
                if (length == 0)
                    return null;
                answer += Encoding.UTF8.GetString(buffer, 0, length);
            }

            return answer.Split('\r').Single(segment => segment.StartsWith("MSA|", StringComparison.Ordinal));
        }
        catch (IOException)
        {
            return null;
        }
    }

    public void Dispose() => stream.Dispose();
}
