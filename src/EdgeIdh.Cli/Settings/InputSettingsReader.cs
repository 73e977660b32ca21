using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Cli.Settings;

/// <summary>The settings that say how to read a file.</summary>
internal static class InputSettingsReader
{
    public static InputOptions Read(SettingValues values) => new()
    {
        Map = Enum.GetValues<Role>().Where(role => values.Text($"map.{role.Name()}") is not null).ToDictionary(role => role, role => values.Text($"map.{role.Name()}")!),
        RateHz = values.Number("rate_hz", SignalLayout.LowestRateHz, SignalLayout.HighestRateHz),
        CuffPath = values.Text("cuff_file"),
        Start = (ClockTime?)values.Parsed<object>("start", text => ClockTime.Parse(text)),
        Tables = new TableOptions
        {
            DateOrder = values.Choice<DateOrder>("table.date_order"),
            DecimalMark = values.Choice<DecimalMark>("table.decimal"),
            TimeUnit = values.Choice<TimeUnit>("table.time_unit"),
            Sheet = values.Text("table.sheet"),
            CodePage = (int?)values.Parsed<object>("table.encoding", name =>
                TextFile.CodePage(name) ?? throw new BadInputException($"there is no code page \"{name}\". Give one such as windows-1251 or shift_jis.")),
        },
    };
}
