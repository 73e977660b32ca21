using System.Net;
using System.Net.Sockets;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Hl7;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Machines.Pcd01;

namespace EdgeIdh.Machines.Simulated;

/// <summary>Speaks either protocol over a real socket, as a machine would, for a demonstration or to try a set-up.</summary>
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
                    await stream.WriteAsync(Mllp.Frame(Pcd01Text.SimulatedReport(name, number++, Look())), cancellation);
                    MllpFrame? answer = await answers.ReadAsync(cancellation).WaitAsync(AnswerWithin, time, cancellation);
                    Say(Outcome(answer ?? throw new IOException("it closed the connection")));
                    await Task.Delay(interval, time, cancellation);
                }
            }
            catch (Exception error) when (error is IOException or SocketException or TimeoutException or InvalidDataException or BadInputException)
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
                pollers.Add(AnswerPollerAsync(await listener.AcceptTcpClientAsync(cancellation), dialect, cancellation));
            }
        }
        catch (OperationCanceledException)
        {
            await Task.WhenAll(pollers);
        }
    }

    private static string Outcome(MllpFrame answer)
    {
        Hl7Segment? ack = Hl7Message.Parse(answer.Text).Segments.FirstOrDefault(segment => segment.Name == "MSA");
        return ack?.Text(1) is "AA" or "CA" ? "The gateway accepts its messages." : $"The gateway refuses its messages: {ack?.Text(3)}";
    }

    private async Task AnswerPollerAsync(TcpClient client, KDialect dialect, CancellationToken cancellation)
    {
        using (client)
        {
            try
            {
                NetworkStream stream = client.GetStream();
                byte[] poll = new byte[3];
                while (await stream.ReadAtLeastAsync(poll, poll.Length, throwOnEndOfStream: false, cancellation) == poll.Length && poll.AsSpan().SequenceEqual("K\r\n"u8))
                {
                    Say($"{((IPEndPoint)client.Client.RemoteEndPoint!).Address} is polling it.");
                    MachineReport shown = Look();
                    await stream.WriteAsync(Encoding.ASCII.GetBytes($"{KFrame.Simulated(dialect, shown, _readings, time.LocalTimeZone)}\r\n"), cancellation);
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
