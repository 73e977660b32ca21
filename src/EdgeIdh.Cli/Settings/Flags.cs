using System.CommandLine;
using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Cli.Settings;

/// <summary>The flags that several commands share, and the way from any command's flags to its settings.</summary>
internal static class Flags
{
    public static Flag Config { get; } = new("--config", "FILE", "A JSON settings file");

    public static Flag Out { get; } = new("--out", "DIR", "The folder for the results") { Required = true };

    public static Switch Json { get; } = new("--json", "Print JSON, for scripts");

    public static Option<string[]> Map { get; } = new("--map")
    {
        HelpName = "ROLE=CHANNEL",
        Description =
            $"Gives a channel a role, or with ROLE=none leaves it empty; repeatable. Roles: {Names.All<Role>()}",
    };

    public static SettingFlag Broker { get; } =
        new("--broker", "URL", "broker", "The MQTT broker [default: mqtt://127.0.0.1:1883]");

    public static SettingFlag Data { get; } =
        new("--data", "DIR", "data", "The folder for recordings and calibration [default: edgeidh-data]");

    public static SettingFlag Identity { get; } = new(
        "--identity",
        "DIR",
        SiteSection.IdentityKey,
        "The folder of the key and certificate, for mqtts:// and https://");

    public static SettingFlag Rate { get; } =
        new("--rate", "HZ", "rate_hz", "A table's sample rate; it overrides a time column");

    public static SettingFlag Cuff { get; } =
        new("--cuff", "FILE", "cuff_file", "Cuff readings: time_s, systolic_mmhg and optionally diastolic_mmhg");

    /// <summary>What settles a file that could be read in two ways.</summary>
    public static IReadOnlyList<SettingFlag> Reading { get; } =
    [
        new("--start", "TIME", "start",
            "The clock at the first sample, such as 08:05:30 or 2026-03-31T08:05:30+02:00 [default: the file's own]"),
        new("--date-order", "dmy|mdy|ymd", "table.date_order", "The order of day, month and year in a table's dates"),
        new("--decimal", "point|comma", "table.decimal", "A table's decimal mark"),
        new("--time-unit", "s|ms|us|ns|min|h", "table.time_unit", "The unit of a time column whose heading gives none"),
        new("--sheet", "NAME", "table.sheet", "A workbook's sheet"),
        new(
            "--encoding",
            "NAME",
            "table.encoding",
            "The code page of a table that is not Unicode [default: windows-1252]"),
    ];

    public static SettingFlag CuffRules { get; } =
        new("--cuff-rules", "paper|guarded", "cuff.rules", "How cuff readings are judged [default: guarded]");

    public static SettingFlag Seed { get; } =
        new("--seed", "N", "simulation.seed", "Chooses the simulated session [default: 1]");

    public static SettingFlag Minutes { get; } =
        new("--minutes", "M", "simulation.minutes", "The simulated session's length [default: 240]");

    public static Argument<string> Input { get; } = new("INPUT")
    {
        Description = "A recording (.idh), an AcqKnowledge, EDF or BDF file, a WFDB header (.hea), or a table",
    };

    public static Command With(this Command command, params IEnumerable<Option> flags)
    {
        foreach (Option flag in flags)
            command.Add(flag);
        return command;
    }

    /// <summary>The defaults, then the file, then the environment, then the command's flags.</summary>
    /// <param name="usualConfig">The settings file to read if none is named.</param>
    public static AppSettings Settings(this ParseResult parsed, string? usualConfig = null)
    {
        var values = new SettingValues();
        if ((parsed.GetValue(Config) ?? usualConfig) is { } path)
            values.AddFile(path);
        values.AddEnvironment();
        foreach (SettingFlag flag in parsed.CommandResult.Command.Options.OfType<SettingFlag>())
        {
            if (parsed.GetValue(flag) is { } text)
                values.Add(flag.Key, text, flag.Name);
        }

        foreach (ListFlag flag in parsed.CommandResult.Command.Options.OfType<ListFlag>())
        {
            if (parsed.GetValue(flag) is [_, ..] texts)
                values.Add(flag.Key, string.Join(',', texts), flag.Name);
        }

        AddMap(values, parsed.GetValue(Map) ?? []);
        return new AppSettings(values);
    }

    /// <exception cref="BadInputException">The file exists, or its folder does not.</exception>
    public static string NewFile(ParseResult parsed, Option<string> flag)
    {
        string path = parsed.GetRequiredValue(flag);
        if (path.Length == 0 || Path.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new BadInputException($"{flag.Name} {path}: give the name of a new file, in a folder that exists.");
        return path;
    }

    private static void AddMap(SettingValues values, string[] pairs)
    {
        HashSet<Role> mapped = [];
        foreach (string pair in pairs)
        {
            BadInputException Refusal(string why) => new($"--map {pair}: {why}");

            if (pair.Split('=', 2) is not [var name, { Length: > 0 } channel])
                throw Refusal("give it as ROLE=CHANNEL, such as ppg=PLETH.");
            if (Names.Find<Role>(name) is not { } role)
                throw Refusal($"there is no role \"{name}\". Use one of: {Names.All<Role>()}.");
            if (!mapped.Add(role))
                throw Refusal($"{role.Name()} is mapped twice, and a role has one channel. Keep one.");
            values.Add($"map.{role.Name()}", channel, "--map");
        }
    }
}
