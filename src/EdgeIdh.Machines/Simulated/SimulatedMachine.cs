using System.Net;
using System.Net.Sockets;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Hl7;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Machines.Pcd01;

namespace EdgeIdh.Machines.Simulated;

/// <summary>Speaks either protocol over a real socket, as a machine would, for a demo or to try a set-up.</summary>
/// <param name="display">What the machine shows at a time: its values, and its last reading.</param>
/// <param name="say">Told, in a sentence, whenever what is happening changes.</param>
public sealed class SimulatedMachine(Func<DateTimeOffset, MachineReport> display, Action<string> say, TimeProvider time)
{
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private string? _said;
    private MachineReading? _lastReading;
    private int _readings;

    /// <summary>Sends PCD-01 until it is cancelled, and connects again whenever it must.</summary>
    public async Task SendAsync(string name, Uri receiver, TimeSpan interval, CancellationToken cancellation)
    {
        for (long number = 1; !cancellation.IsCancellationRequested;)
        {
            try
            {
                await using Stream stream = await KPoller.OverTcp(receiver.DnsSafeHost, receiver.Port)(cancellation);
                var answers = new MllpReader(stream, Pcd01Listener.LongestFrameBytes);
                while (true)
                {
                    string report = SimulatedReport.ToHl7(name, number, Look());
                    number++;
                    await stream.WriteAsync(Mllp.Frame(report), cancellation);
                    Say(Outcome(await ReadAnswerAsync(answers, cancellation)));
                    await Task.Delay(interval, time, cancellation);
                }
            }
            catch (Exception error) when (MeansNoAnswer(error))
            {
                Say($"{receiver.Authority} gives no answer ({error.Message.TrimEnd('.')}). Trying again.");
                await Task.Delay(interval, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (OperationCanceledException)
            {
                return;
            }
        }
    }

    /// <summary>Answers K polls until it is cancelled.</summary>
    /// <param name="listener">It has been started.</param>
    public async Task AnswerAsync(TcpListener listener, KDialect dialect, CancellationToken cancellation)
    {
        List<Task> pollers = [];
        try
        {
            while (true)
            {
                pollers.RemoveAll(poller => poller.IsCompleted);
                TcpClient client = await listener.AcceptTcpClientAsync(cancellation);
                pollers.Add(AnswerPollerAsync(client, dialect, cancellation));
            }
        }
        catch (OperationCanceledException)
        {
            await Task.WhenAll(pollers);
        }
    }

    private static bool MeansNoAnswer(Exception error) =>
        error is IOException or SocketException or TimeoutException or InvalidDataException or BadInputException;

    private static string Outcome(MllpFrame answer)
    {
        Hl7Segment? ack = Hl7Message.Parse(answer.Text).Segments.FirstOrDefault(segment => segment.Name == "MSA");
        if (ack?.Text(1) is "AA" or "CA")
            return "The gateway accepts its messages.";
        return $"The gateway refuses its messages: {ack?.Text(3)}";
    }

    /// <returns>False if the stream has ended, or has brought anything else.</returns>
    private static async Task<bool> ReadPollAsync(Stream stream, CancellationToken cancellation)
    {
        byte[] poll = new byte[3];
        int read = await stream.ReadAtLeastAsync(poll, poll.Length, throwOnEndOfStream: false, cancellation);
        return poll.AsSpan(0, read).SequenceEqual("K\r\n"u8);
    }

    private async Task<MllpFrame> ReadAnswerAsync(MllpReader answers, CancellationToken cancellation)
    {
        MllpFrame? answer = await answers.ReadAsync(cancellation).WaitAsync(AnswerWithin, time, cancellation);
        return answer ?? throw new IOException("it closed the connection");
    }

    private async Task AnswerPollerAsync(TcpClient client, KDialect dialect, CancellationToken cancellation)
    {
        using (client)
        {
            try
            {
                NetworkStream stream = client.GetStream();
                while (await ReadPollAsync(stream, cancellation))
                {
                    Say($"{((IPEndPoint)client.Client.RemoteEndPoint!).Address} is polling it.");
                    MachineReport shown = Look();
                    string frame = KFrame.Simulated(dialect, shown, _readings, time.LocalTimeZone);
                    await stream.WriteAsync(Encoding.ASCII.GetBytes($"{frame}\r\n"), cancellation);
                }
            }
            catch (Exception error) when (error is IOException or OperationCanceledException)
            {
                // The poller has gone, and will connect again.
            }
        }
    }

    private MachineReport Look()
    {
        lock (_lock)
        {
            MachineReport shown = display(time.GetUtcNow());
            if (shown.Reading is { } reading && reading != _lastReading)
            {
                _readings++;
                _lastReading = reading;
                say($"Its cuff reads {reading.SystolicMmHg}/{reading.DiastolicMmHg}.");
            }

            return shown;
        }
    }

    private void Say(string news)
    {
        if (Interlocked.Exchange(ref _said, news) != news)
            say(news);
    }
}
