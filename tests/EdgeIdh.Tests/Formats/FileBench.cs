using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Formats;

/// <summary>Writes small tables, and says what a session makes of them.</summary>
public abstract class FileBench : IDisposable
{
    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static InputOptions Mapped(Role role, string channel) =>
        new() { Map = new Dictionary<Role, string> { [role] = channel } };

    protected static InputOptions StartingAt(string? start) =>
        new() { Start = start is null ? null : ClockTime.Parse(start) };

    /// <summary>The cuff readings that reach the monitor, as <c>seconds:systolic</c>.</summary>
    protected static string Readings(SessionFile file)
    {
        List<string> readings = [];
        while (file.TryRead(out SessionInput input))
        {
            if (input.Entry is CuffCommand cuff)
                readings.Add($"{cuff.TimeS}:{cuff.SystolicMmHg}");
        }

        return string.Join(' ', readings);
    }

    protected static double? FirstLowPressureS(string path, InputOptions? options = null)
    {
        using var file = new SessionFile(path, options ?? new InputOptions());
        return Bench.Run(file).OfType<AlarmChanged>().FirstOrDefault(each => each.Alarm == Alarm.LowPressure)?.TimeS;
    }

    protected static string Refusal(Func<object?> read) => Assert.Throws<BadInputException>(read).Message;

    protected string Table(string heading, int rows, Func<int, string> row) =>
        Folder.Write("table.csv", $"{heading}\n{string.Join('\n', Enumerable.Range(0, rows).Select(row))}\n");

    /// <summary>A cuff file beside a signal that has no clock of its own.</summary>
    protected SessionFile WithCuff(string text, InputOptions? options = null)
    {
        string signal = Folder.Write("signal.csv", "time_s,ppg\n0,1\n0.01,2\n");
        return new SessionFile(
            signal, (options ?? new InputOptions()) with { CuffPath = Folder.Write("cuff.csv", text) });
    }

    protected string Cuff(string text, InputOptions? options = null)
    {
        using SessionFile file = WithCuff(text, options);
        return Readings(file);
    }
}
