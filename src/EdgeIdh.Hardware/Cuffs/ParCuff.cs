using System.Collections.Concurrent;
using System.IO.Ports;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Cuffs;

/// <summary>
/// A PAR NIBP2010 or NIBP2020 UP module without SpO2, on a serial port that is opened again whenever it comes back.
/// </summary>
internal sealed class ParCuff : ICuffDevice
{
    private const int LongestFrame = 64;

    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(100);

    // A port can block, so the lock that the chair's thread takes is never held across one.
    private readonly Lock _portLock = new(), _dialogueLock = new();
    private readonly string _path;
    private readonly bool _mayInflate;
    private readonly TimeProvider _time;
    private readonly long _openedAt;
    private readonly ITimer _timer;
    private readonly ParDialogue _dialogue;
    private readonly ConcurrentQueue<CuffResult> _results = new();
    private readonly StringBuilder _frame = new();
    private SerialPort? _port;
    private bool _disposed;

    public ParCuff(IBoard board, HardwareSettings settings)
    {
        _path = settings.SerialCuff!;
        _mayInflate = settings.MayInflate;
        _time = board.Time;
        _openedAt = _time.GetTimestamp();
        _dialogue = new ParDialogue(settings.LeastCuffInterval.TotalSeconds, _results.Enqueue);
        _port = Open();
        _timer = _time.CreateTimer(_ => Poll(), null, PollEvery, PollEvery);
    }

    public string Identity => $"PAR module on {_path}";

    public bool IsReady => _dialogue.HasHeard && !_dialogue.IsSilent;

    public string? Fault => _dialogue.IsSilent
        ? $"The cuff module on {_path} does not answer: check its cable and power, and type readings meanwhile."
        : null;

    public CuffResult? Take() => _results.TryDequeue(out CuffResult? result) ? result : null;

    public void RequestReading()
    {
        lock (_dialogueLock)
        {
            if (_mayInflate)
                _dialogue.Request();
        }
    }

    public void Forget()
    {
        lock (_dialogueLock)
            _dialogue.Forget();
        _results.Clear();
    }

    public void Dispose()
    {
        _timer.Dispose();
        lock (_portLock)
        {
            _disposed = true;
            Close();
        }
    }

    private SerialPort Open()
    {
        const string Remedy =
            "Plug the cuff's adapter in, and give hardware.cuff.serial its name under /dev/serial/by-id.";
        DeviceFile.Require(_path, "dialout", Remedy);
        var port = new SerialPort(_path, 4800, Parity.None, 8, StopBits.One);
        port.ReadTimeout = 2000;
        port.WriteTimeout = 2000;
        try
        {
            port.Open();
            return port;
        }
        catch (DllNotFoundException error)
        {
            port.Dispose();
            throw new BadInputException(
                "libSystem.IO.Ports.Native.so: the serial library is missing. " +
                "Copy it from the build into the folder that holds edgeidh.",
                error);
        }
        catch (Exception error) when (error.IsOfDevice() || error is ArgumentException)
        {
            port.Dispose();
            throw new BadInputException(
                $"{_path}: it cannot be opened as a serial port ({error.Clause()}). " +
                "Check the name, and that no other program uses it.",
                error);
        }
    }

    private void Poll()
    {
        if (!_portLock.TryEnter())
            return;

        try
        {
            if (_disposed)
                return;

            double nowS = _time.GetElapsedTime(_openedAt).TotalSeconds;
            Guard(() => Receive(nowS));
            ParCommand? command;
            lock (_dialogueLock)
                command = _dialogue.Step(nowS);
            if (command is not null)
                Guard(() => Send(command.Value));
        }
        finally
        {
            _portLock.Exit();
        }
    }

    private void Send(ParCommand command)
    {
        byte[] bytes = ParFrame.Encode(command);
        _port ??= Open();
        _port.Write(bytes, 0, bytes.Length);
    }

    private void Receive(double nowS)
    {
        // An unplugged port says that it has -1 bytes.
        int waiting = _port?.BytesToRead ?? 0;
        if (waiting < 0)
            throw new IOException("it was unplugged");
        if (waiting == 0)
            return;

        byte[] bytes = new byte[waiting];
        int read = _port!.Read(bytes, 0, waiting);
        foreach (byte next in bytes.AsSpan(0, read))
        {
            if (next == ParFrame.Etx && ParFrame.Parse(_frame.ToString()) is { } frame)
            {
                lock (_dialogueLock)
                    _dialogue.Hear(frame, nowS);
            }

            if (next is ParFrame.Stx or ParFrame.Etx)
                _frame.Clear();
            else if (_frame.Length < LongestFrame)
                _frame.Append((char)next);
        }
    }

    /// <summary>A port that fails is dropped. The module's silence then tells of it.</summary>
    private void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error.IsOfDevice())
        {
            Close();
        }
    }

    private void Close()
    {
        try
        {
            _port?.Dispose();
        }
        catch (IOException)
        {
            // An unplugged port cannot be drained as it closes.
        }

        _port = null;
    }
}
