using System.IO.Ports;
using System.Text;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Machines;
using EdgeIdh.Machines.KProtocol;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Machine;

/// <summary>A dialysis machine that is wired to the chair's own serial port.</summary>
/// <param name="Device">Such as <c>/dev/ttyUSB0</c>.</param>
public sealed record MachinePort(string Device, KDialect Dialect)
{
    public TimeSpan PollEvery { get; init; } = TimeSpan.FromSeconds(2);
}

/// <summary>Polls a machine on a serial port, and hands its news to the chair as a gateway would.</summary>
internal sealed partial class SerialMachine
{
    private const int Baud = 9600;

    // Values change slowly, and each that is passed on is recorded.
    private static readonly TimeSpan ValuesEvery = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan SaveEvery = TimeSpan.FromMinutes(1);

    private readonly ChairServices _chair;
    private readonly MachinePort _port;
    private readonly BackgroundWriter _writer;
    private volatile MachineMemory _memory = MachineMemory.None;
    private long? _savedAt;
    private (bool? InTreatment, long Timestamp)? _passedValues;
    private string? _loggedProblem;

    public SerialMachine(ChairServices chair, MachinePort port)
    {
        _chair = chair;
        _port = port;
        _writer = new BackgroundWriter(SaveMemory);
        if (chair.Data is { } data && File.Exists(data.MachinePath))
            _memory = MachineMemory.Read(File.ReadAllText(data.MachinePath));
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        var poller = new KPoller(_ => Task.FromResult(Open()), _port.Dialect, _chair.Time)
        {
            Interval = _port.PollEvery,
        };
        await poller.RunAsync(TakeAsync, Report, cancellation);
        await _writer.Request();
    }

    private Stream Open()
    {
        var port = new SerialPort(_port.Device, Baud, Parity.None, dataBits: 8, StopBits.One);
        try
        {
            port.Open();
            return port.BaseStream;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            throw new IOException(error.Message, error);
        }
    }

    private Task TakeAsync(KFrame frame)
    {
        MachineNews news = KTracker.Track(_memory, frame, _chair.Clock.Now, _chair.Time.LocalTimeZone);
        bool hasSeenReading = !ReferenceEquals(news.Memory.SeenReadings, _memory.SeenReadings);
        _memory = news.Memory;
        foreach (MachineReport report in news.Reports.Where(IsWorthPassing))
        {
            Command command = MachineCommand.Of(report) with { Instance = _chair.Instance };
            _chair.Inbox.Take(new CommandRequest(Id: null, command, Error: null));
        }

        Report(news.Skipped.Count > 0 ? string.Join(' ', news.Skipped) : null);
        if (hasSeenReading || _savedAt is null || _chair.Time.GetElapsedTime(_savedAt.Value) >= SaveEvery)
        {
            _savedAt = _chair.Time.GetTimestamp();
            _writer.Request();
        }

        return Task.CompletedTask;
    }

    private bool IsWorthPassing(MachineReport report)
    {
        if (report.Reading is not null || report.Values is not { } values)
            return true;

        bool isRecent = _passedValues is { } last && _chair.Time.GetElapsedTime(last.Timestamp) < ValuesEvery;
        if (isRecent && _passedValues?.InTreatment == values.InTreatment)
            return false;

        _passedValues = (values.InTreatment, _chair.Time.GetTimestamp());
        return true;
    }

    /// <summary>Logs each problem that differs from the one before.</summary>
    private void Report(string? problem)
    {
        if (problem is not null && problem != _loggedProblem)
            LogProblem(_chair.Logger, _port.Device, problem);
        _loggedProblem = problem;
    }

    /// <summary>
    /// So that a restarted chair does not take the reading that is still on the machine for a new one.
    /// </summary>
    private void SaveMemory()
    {
        if (_chair.Data is { } data)
            StateFile.Replace(data.MachinePath, Encoding.UTF8.GetBytes(_memory.Write()));
    }

    [LoggerMessage(LogLevel.Warning, "The dialysis machine on {Device}: {Problem}")]
    private static partial void LogProblem(ILogger logger, string device, string problem);
}
