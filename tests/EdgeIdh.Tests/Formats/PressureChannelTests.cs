using EdgeIdh.Formats;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Tests.Recordings;

namespace EdgeIdh.Tests.Formats;

/// <summary>A pressure in a file reaches the alarms, or the user is told why not.</summary>
public sealed class PressureChannelTests : FileBench
{
    [Theory]
    [InlineData(Role.Abp, "Intellivue/ABP|SNUADC/ART|ABP_Raw|Blood Pressure|BP|NIBP100D|CNAP|BP - NIBP100D|Ch1: ART")]
    [InlineData(Role.Abp, "Dev1_ABP|IBP1|Radial ART|Aortic pressure|BloodPressure|Blood Pressure - DA100C|fiAP")]
    [InlineData(Role.Sbp, "Solar8000/ART_SBP|ABP Sys|ABPs|ART_SYS|reSYS|Systole|Systolic Blood Pressure|IBP1 Sys")]
    [InlineData(null, "ABPMean|ABPd|ART_MBP|Solar8000/NIBP_SBP|NIBP|PAP_SYS|CVP|Pulse - NIBP100D|MAP - NIBP100D")]
    [InlineData(null, "Art. pressure|Pressure|sbp_estimate_mmhg|Target SBP|Pulse pressure|Start|Art der Messung")]
    [InlineData(null, "Solar8000/PLETH_SPO2")]
    public void A_vendors_name_for_a_pressure_finds_its_role_and_a_doubtful_one_none(Role? role, string names) =>
        Assert.All(names.Split('|'), name => Assert.Equal(role, RoleNames.Guess(name)));

    [Theory]
    [InlineData("Bedside/ART")]
    [InlineData("BP")]
    public void A_collapse_under_a_vendors_name_alarms(string name) =>
        Assert.InRange(FirstLowPressureS(Collapse(name, perMmHg: 1)) ?? 0, 20, 40);

    [Theory]
    [InlineData("Arterial pressure")]
    [InlineData("ABP mean")]
    [InlineData("P2 (mmHg)")]
    [InlineData("Left SBP")]
    public void A_pressure_that_gets_no_role_is_named_with_the_flag_that_gives_it_one(string name)
    {
        string path = Table($"time_s,ppg,{name}", 3, i => $"{i / 100.0},{i},70");

        Assert.Matches($"{name.Split(" (")[0]}.*--map abp=", Assert.Single(SampleFiles.Inspect(path).Notes));
    }

    [Fact]
    public void The_bare_name_wins_and_the_other_is_pointed_out()
    {
        using var file = new SessionFile(Table("time_s,BP,ABP_Raw,ABP", 3, i => $"{i / 100.0},80,81,82"), new());

        Assert.Equal("ABP", Assert.Single(file.Layout.Channels).Name);
        Assert.Contains("BP, ABP_Raw", Assert.Single(file.Notes));
    }

    [Theory]
    [InlineData("ABP", 0.01, "100 mmHg/V")]
    [InlineData("ABP (V)", 0.01, "100 mmHg/V")]
    [InlineData("ABP", 0.133322, "kPa")]
    [InlineData("ABP", 10, "0.1 mmHg")]
    public void A_scale_that_cannot_be_mmHg_is_refused_and_alarms_once_its_unit_is_given(
        string name, double perMmHg, string unit)
    {
        string path = Collapse(name, perMmHg);

        Assert.Contains("--map \"abp=ABP (kPa)\"", Refusal(() => FirstLowPressureS(path)));
        Assert.InRange(FirstLowPressureS(path, Mapped(Role.Abp, $"ABP ({unit})")) ?? 0, 20, 40);
    }

    [Fact]
    public void A_line_that_is_open_to_the_air_at_first_or_throughout_is_not_refused()
    {
        Assert.NotNull(FirstLowPressureS(Table("time_s,sbp", 100, i => $"{2 * i},{(i < 80 ? i % 2 : 70 + i % 3)}")));
        Assert.Null(FirstLowPressureS(Table("time_s,ppg,abp", 100, i => $"{i / 100.0},{i},0")));
    }

    [Fact]
    public void A_slow_systolic_channel_beside_a_wave_gives_each_value_once()
    {
        Folder.Write(
            "r.dat", SampleFiles.Wfdb(16, [.. Enumerable.Range(0, 3 * 51).Select(i => i % 51 == 50 ? 72 : i)]));
        string header = "r 2 1 3\nr.dat 16x50 1/NU 16 0 0 0 0 PLETH\nr.dat 16 1/mmHg 16 0 0 0 0 ABPSys\n";
        using var file = new SessionFile(Folder.Write("r.hea", header), new InputOptions());
        List<double> systolic = [];
        while (file.TryRead(out SessionInput input))
            systolic.AddRange(input.Entry is null ? input.Samples[1] : []);

        Assert.Equal([(0, 72), (50, 72), (100, 72)], systolic.Index().Where(each => !double.IsNaN(each.Item)));
    }

    [Theory]
    [InlineData("time_s,HR,NIBP_Sys,NIBP_Dia", 2)]
    [InlineData("time_s,HR,SYS,DIA", 60)]
    [InlineData("time_s,HR,SYS,DIA", 600)]
    [InlineData("time_s,ART_SBP,NBPs,NBPd", 10)]
    [InlineData("time_s,ppg,Solar8000/NIBP_SBP,Solar8000/NIBP_DBP", 0.02)]
    public void A_monitors_repeated_cuff_reading_counts_once(string heading, double stepS)
    {
        double changeS = stepS < 1 ? 30 : 1800;
        string Row(int i) => $"{i * stepS:0.##},{110 + i % 7},{(i * stepS < changeS ? "137,76" : "84,51")}";
        string path = Table(heading, (int)(2 * changeS / stepS), Row);

        using var alone = new SessionFile(path, new InputOptions());

        Assert.Equal($"0:137 {changeS}:84", Readings(alone));
        Assert.Equal($"0:137 {changeS}:84", Cuff(File.ReadAllText(path)));
    }

    [Fact]
    public void Lone_values_under_BP_beside_a_wave_are_cuff_readings()
    {
        string path = Table("time_s,ppg,BP", 2000, i => $"{i / 50.0},{i % 9},{(i % 1000 == 0 ? 130 - i / 20 : "")}");
        using var file = new SessionFile(path, new InputOptions());

        Assert.Equal("0:130 20:80", Readings(file));
    }

    [Fact]
    public void Equal_readings_that_were_each_measured_all_count() =>
        Assert.Equal(
            "0:120 900:120 1800:120 2700:120", Cuff("time_min,bp\n0,120/80\n15,120/80\n30,120/80\n45,120/80\n"));

    /// <summary>120/75 for 20 s, and then 70/45.</summary>
    private string Collapse(string name, double perMmHg) => Table($"time_s,{name}", 2500, i =>
    {
        double timeS = i / 50.0;
        double pulse = Synthetic.Pulse(timeS, 72);
        return $"{timeS},{perMmHg * (timeS < 20 ? 75 + 45 * pulse : 45 + 25 * pulse):0.####}";
    });
}
