using System.Globalization;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site;

namespace EdgeIdh.Chair;

/// <summary>What the operating system knows of the computer that the chair runs on.</summary>
/// <param name="BootId">The same until the computer restarts; null if unknown.</param>
/// <param name="Uptime">How long it has been on. No step of the wall clock changes it.</param>
/// <param name="IsClockSynchronised">Whether the wall clock has been set from the network.</param>
internal sealed record HostComputer(string? BootId, Func<TimeSpan> Uptime, Func<bool> IsClockSynchronised)
{
    public static HostComputer This { get; } = new(
        BootId: Read("/proc/sys/kernel/random/boot_id"),
        Uptime: () => TimeSpan.FromMilliseconds(Environment.TickCount64),
        IsClockSynchronised: NetworkTime.IsSet)
    {
        MachineId = Read("/etc/machine-id") + Environment.MachineName,
        TemperatureC = ReadTemperatureC,
    };

    /// <summary>The same across restarts, and another on another computer.</summary>
    public string MachineId { get; init; } = "";

    public Func<double?> TemperatureC { get; init; } = () => null;

    private static double? ReadTemperatureC()
    {
        string? text = Read("/sys/class/thermal/thermal_zone0/temp");
        return double.TryParse(text, CultureInfo.InvariantCulture, out double milliC) ? milliC / 1000 : null;
    }

    private static string? Read(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllText(path).Trim() : null;
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            return null;
        }
    }
}
