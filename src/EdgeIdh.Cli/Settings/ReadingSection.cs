using System.ComponentModel.DataAnnotations;
using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

internal sealed class ReadingOptions
{
    [Range(SignalLayout.LowestRateHz, SignalLayout.HighestRateHz)]
    public double? RateHz { get; set; }

    public DateOrder? TableDateOrder { get; set; }

    public DecimalMark? TableDecimal { get; set; }

    public TimeUnit? TableTimeUnit { get; set; }
}

/// <summary>The settings that say how to read a file.</summary>
internal static class ReadingSection
{
    public static InputOptions Read(SettingValues values)
    {
        ReadingOptions options = values.Bind("", new ReadingOptions(), (given, options) => given.Bind(options));
        return new InputOptions
        {
            Map = ReadMap(values),
            RateHz = options.RateHz,
            CuffPath = values.Text("cuff_file"),
            Start = values.Parsed<ClockTime?>("start", text => ClockTime.Parse(text)),
            Tables = new TableOptions
            {
                DateOrder = options.TableDateOrder,
                DecimalMark = options.TableDecimal,
                TimeUnit = options.TableTimeUnit,
                Sheet = values.Text("table.sheet"),
                CodePage = values.Parsed("table.encoding", ParseCodePage),
            },
        };
    }

    private static Dictionary<Role, string> ReadMap(SettingValues values)
    {
        Dictionary<Role, string> map = [];
        foreach (Role role in Enum.GetValues<Role>())
        {
            if (values.Text($"map.{role.Name()}") is { } channel)
                map[role] = channel;
        }

        return map;
    }

    private static int? ParseCodePage(string name)
    {
        if (ChairExecutable.IsThis)
            throw ChairExecutable.HandBack();
        if (TextFile.CodePage(name) is { } codePage)
            return codePage;
        throw new BadInputException($"there is no code page \"{name}\". Give one such as windows-1251 or shift_jis.");
    }
}
