using System.Net.Sockets;
using System.Text;
using EdgeIdh.Contracts;

namespace EdgeIdh.Machines.KProtocol;

/// <summary>Asks a machine for its values, again and again. The poll is all that is ever written to it.</summary>
/// <param name="open">Opens the socket or the serial port. It is called again after any failure.</param>
public sealed class KPoller(Func<CancellationToken, Task<Stream>> open, KDialect dialect, TimeProvider time)
{
    private static readonly byte[] Poll = "K\r\n"u8.ToArray();
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(5);

    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>For a machine's serial port behind a serial-to-network adapter, or its own network port.</summary>
    public static Func<CancellationToken, Task<Stream>> OverTcp(string host, int port) => async cancellation =>
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(host, port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    };

    /// <summary>Runs until it is cancelled.</summary>
    /// <param name="fail">Told why, each time that a poll gives no frame.</param>
    public async Task RunAsync(Func<KFrame, Task> take, Action<string> fail, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                await PollWhileOpenAsync(take, fail, cancellation);
            }
            catch (Exception error) when (error is OperationCanceledException or TimeoutException)
            {
                if (!cancellation.IsCancellationRequested)
                    fail($"It did not answer within {AnswerWithin.TotalSeconds} s.");
            }
            catch (Exception error) when (error is IOException or SocketException or UnauthorizedAccessException)
            {
                fail($"It cannot be reached: {error.Message.TrimEnd('.')}.");
            }

            await Task.Delay(Interval, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task<string> AskAsync(Stream stream, CancellationToken limit)
    {
        await stream.WriteAsync(Poll, limit);
        byte[] answer = new byte[2 * KFrame.LongestBytes];
        int length = 0;
        while (true)
        {
            // A serial port's read ignores cancellation, and ends when the port is closed.
            int read = await stream.ReadAsync(answer.AsMemory(length), limit).AsTask().WaitAsync(limit);
            if (read == 0)
                throw new IOException("it closed the connection");

            length += read;
            string text = Encoding.Latin1.GetString(answer, 0, length);

            // If a late answer came too, the last is the present.
            string[] lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
            if (text.EndsWith('\n') && lines.Length > 0)
                return lines[^1];
            if (length == answer.Length)
                throw new IOException($"its answer is longer than a frame can be ({KFrame.LongestBytes} bytes)");
        }
    }

    private async Task PollWhileOpenAsync(Func<KFrame, Task> take, Action<string> fail, CancellationToken cancellation)
    {
        await using Stream stream = await WithinLimitAsync(open, cancellation);
        while (true)
        {
            string line = await WithinLimitAsync(limit => AskAsync(stream, limit), cancellation);
            try
            {
                await take(KFrame.Decode(line, dialect));
            }
            catch (BadInputException error)
            {
                fail(error.Message);
            }

            await Task.Delay(Interval, time, cancellation);
        }
    }

    private async Task<T> WithinLimitAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(AnswerWithin, time);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        return await work(limit.Token);
    }
}
