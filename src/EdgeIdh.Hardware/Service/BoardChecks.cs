using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Service;

/// <summary>What Linux says of the board itself.</summary>
internal static class BoardChecks
{
    public static Finding Model(IBoard board)
    {
        if (Text(board.Locate("/proc/device-tree/model")) is { } model)
            return Finding.Of("board", $"{model}.", null);

        const string Remedy = "The wiring and pin numbers are a Raspberry Pi's: use one.";
        return Finding.Of("board", "This machine names no model in /proc/device-tree.", Remedy, Health.Warn);
    }

    public static Finding Supply(IBoard board) => UnderVoltageAlarm(board) switch
    {
        "0" => Finding.Of("supply", "The 5 V supply is above 4.63 V.", null),
        null => Finding.Of(
            "supply", "This board does not report its supply.", "Measure the 5 V pin with a meter.", Health.Warn),
        _ => Finding.Of(
            "supply", "The 5 V supply is under 4.63 V.", "Fit a stronger supply, or a shorter and thicker cable."),
    };

    public static Finding Clock(IBoard board, bool isSet)
    {
        const string Remedy =
            "The clock has not been set from the network: give systemd-timesyncd the site's time server.";
        string found = $"It is {board.Time.GetLocalNow():yyyy-MM-dd HH:mm zzz}.";
        return Finding.Of("clock", found, isSet ? null : Remedy, Health.Warn);
    }

    /// <summary>Null on any board but a Pi 5. Charging is off unless asked for, as a primary cell forbids it.</summary>
    public static Finding? ClockBattery(IBoard board)
    {
        const string Remedy =
            "If it is the rechargeable one, it will run flat: add dtparam=rtc_bbat_vchg=3000000 to config.txt. " +
            "Never charge any other kind.";

        return Text(board.Locate("/sys/class/rtc/rtc0/charging_voltage")) switch
        {
            null => null,
            "0" => Finding.Of("clock_battery", "It is not being charged.", Remedy, Health.Warn),
            _ => Finding.Of("clock_battery", "Charging is on.", null),
        };
    }

    private static string? UnderVoltageAlarm(IBoard board)
    {
        string folder = board.Locate("/sys/class/hwmon");
        string[] monitors = Directory.Exists(folder) ? Directory.GetDirectories(folder) : [];
        string? supply = Array.Find(monitors, monitor => Text(Path.Combine(monitor, "name")) == "rpi_volt");
        return supply is null ? null : Text(Path.Combine(supply, "in0_lcrit_alarm"));
    }

    private static string? Text(string path) => File.Exists(path) ? File.ReadAllText(path).Trim('\0', '\n') : null;
}
