using EdgeIdh.Cli.Settings;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring;

namespace EdgeIdh.Tests.Commands;

public sealed class SettingsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("'speed': 0", "speed: \"0\" will not do. Give a number from 0.01 to 1000000.")]
    [InlineData("'speed': 'NaN'", "speed: \"NaN\" will not do")]
    [InlineData("'speed': ''", "speed: \"\" will not do")]
    [InlineData("'speed': '1,5'", "speed: \"1,5\" will not do")]
    [InlineData("'ring': {'averaged_beats': 2.5}", "ring.averaged_beats: \"2.5\" will not do. Give a whole number from 1 to 64.")]
    [InlineData("'alarms': {'low_systolic_mmhg': 160.4}", "Give a number from 60 to 160.")]
    [InlineData("'cuff': {'rules': 1}", "cuff.rules: \"1\" will not do. Give one of: guarded, paper.")]
    [InlineData("'auto_start': 'yes'", "Give true or false.")]
    [InlineData("'version': 2", "version: \"2\" will not do")]
    [InlineData("'ring': {'steps_per_beat': 250}", "there is no such setting")]
    [InlineData("'alarms': {'low_systolic': 80}", "Did you mean alarms.low_systolic_mmhg?")]
    [InlineData("'speed': 1, 'speed': 2", "not valid JSON")]
    public void A_bad_setting_is_refused_with_its_place_and_what_would_do(string members, string expected)
    {
        string message = Assert.Throws<BadInputException>(() => Read(members)).Message;

        Assert.StartsWith(_folder["settings.json"], message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void A_file_may_be_written_as_people_and_programs_do()
    {
        AppSettings settings = Read("""
            // A comment.
            'Cuff.Rules': 'PAPER', 'ring_averaged_beats': 8.0, 'name': null, 'units': ['a', 'b'],
            'hardware': {'max30102': true, 'converter': 'mcp3208', 'rate-hz': '500'},
            """);

        Assert.Equal(CuffRules.Paper, settings.Monitor.OverDefaults.Cuff.Rules);
        Assert.Equal(8, settings.Monitor.OverDefaults.Ring.AveragedBeats);
        Assert.Equal(["a", "b"], settings.Gateway.Units);
        Assert.Equal((true, 500), (settings.Hardware.Max30102, settings.Hardware.RateHz));
    }

    [Fact]
    public void What_is_given_is_laid_over_a_recordings_own_settings_and_leaves_them_untouched()
    {
        var recorded = new MonitorSettings { Alarms = new() { LowSystolicMmHg = 85, CuffOverdueS = 600 } };

        MonitorSettings used = Read("'alarms': {'cuff_overdue_s': 900}").Monitor.Over(recorded);

        Assert.Equal((85, 900), (used.Alarms.LowSystolicMmHg, used.Alarms.CuffOverdueS));
        Assert.Equal(600, recorded.Alarms.CuffOverdueS);
    }

    public void Dispose() => _folder.Dispose();

    private AppSettings Read(string members)
    {
        var values = new SettingValues();
        values.AddFile(_folder.Write("settings.json", $"{{{members.Replace('\'', '"')}}}"));
        return new AppSettings(values);
    }
}
