using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Commands;

public sealed class FileCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_simulated_session_is_analysed_into_the_published_columns_and_until_gives_a_prefix()
    {
        await Executable.SucceedAsync("simulate", "--scenario", "gradual-idh", "--seed", "4", "--minutes", "20", "--out", _folder["sim"]);
        await Executable.SucceedAsync("simulate", "--scenario", "gradual-idh", "--seed", "4", "--minutes", "20", "--out", _folder["again"]);
        await Executable.SucceedAsync("analyze", _folder["sim/session.idh"], "--out", _folder["all"]);
        await Executable.SucceedAsync("analyze", _folder["sim/session.idh"], "--out", _folder["part"], "--until", "901");

        Assert.Equal(File.ReadAllBytes(_folder["sim/session.idh"]), File.ReadAllBytes(_folder["again/session.idh"]));
        foreach ((string table, string columns) in new Dictionary<string, string>
        {
            ["sim/truth.csv"] = "time_s,sbp_mmhg",
            ["all/beats.csv"] = "time_s,source,quality",
            ["all/features.csv"] = "time_s,heart_rate_bpm,ring_1,ring_2,ring_3,ring_4,nippg,glrt,pvr_percent,"
                + "feedback_error_sd,line_mmhg,pump_hz,flow_ml_min,sbp_estimate_mmhg,sbp_trend_mmhg,cuff_risk,risk",
            ["all/pressure.csv"] = "time_s,source,sbp_mmhg,sbp_trend_mmhg,sbp_centred_mmhg",
            ["all/cuff.csv"] = "time_s,systolic_mmhg,line_mmhg,verdict,rule,gradient,residual_mmhg,r2,estimate_mmhg,reason",
            ["all/alarms.csv"] = "time_s,alarm,priority,state,reason",
        })
        {
            Assert.StartsWith(columns, File.ReadAllText(_folder[table]));
            Assert.NotEmpty(Executable.ReadCsv(_folder[table]));
        }

        JsonNode truth = JsonNode.Parse(File.ReadAllText(_folder["sim/truth.json"]))!;
        string firstLowS = Executable.ReadCsv(_folder["sim/truth.csv"])
            .First(row => (double)JsonNode.Parse(row["sbp_mmhg"])! < (double)truth["limit_mmhg"]!)["time_s"];
        Assert.Equal("gradual_constricting", (string?)truth["kind"]);
        Assert.Equal(firstLowS, $"{truth["fall_s"]}");

        Assert.Equal(180, Executable.ReadCsv(_folder["part/features.csv"]).Count);
        foreach (string table in (string[])["features.csv", "alarms.csv"])
            Assert.StartsWith(File.ReadAllText(_folder[$"part/{table}"]), File.ReadAllText(_folder[$"all/{table}"]));
        JsonNode summary = JsonNode.Parse(File.ReadAllText(_folder["all/summary.json"]))!;
        Assert.Equal(1200, (int)summary["duration_s"]!);
        Assert.Equal("ran", (string?)summary["methods"]!["ring"]!["status"]);
        Assert.Equal("ran", (string?)summary["methods"]!["cuff"]!["status"]);
        Assert.Equal(["ring", "cuff", "nippg", "median_hybrid", "feedback"], summary["methods"]!.AsObject().Select(method => method.Key));
    }

    [Fact]
    public async Task Inspect_prints_the_published_members_with_a_decimal_point_in_any_locale()
    {
        using var run = new Executable(["inspect", _folder.Write("a.csv", "PLETH,resp\n0.5,\n1.75,\n"), "--rate", "62.5", "--json"], ("LC_ALL", "de_DE.UTF-8"));

        JsonNode channels = JsonNode.Parse((await run.WaitAsync()).Output)!["channels"]!;

        const string Pleth = """{"name":"PLETH","unit":"","role":"ppg","roles":["ppg"],"rate_hz":62.5,"samples":2,"""
            + "\"missing\":0,\"first\":0.5,\"mean\":1.125,\"min\":0.5,\"max\":1.75}";
        Assert.Equal(Pleth, channels[0]!.ToJsonString());
        Assert.True(channels[1]!["role"] is null && channels[1]!["mean"] is null);
    }

    [Theory]
    [InlineData("paper", null, null, "paper")]
    [InlineData("paper", "guarded", null, "guarded")]
    [InlineData("guarded", "guarded", "paper", "paper")]
    public async Task Flags_outrank_variables_which_outrank_the_file(string inFile, string? inVariable, string? inFlag, string expected)
    {
        string config = _folder.Write("s.json", $$"""{ /* a comment */ "cuff": { "rules": "{{inFile}}", } }""");
        string[] flag = inFlag is null ? [] : ["--cuff-rules", inFlag];
        using var run = new Executable(
            ["analyze", Places.Fixture("recording-v1.idh"), "--out", _folder["out"], "--config", config, .. flag],
            ("EDGEIDH_CUFF__RULES", inVariable ?? ""));
        await run.WaitAsync();

        Assert.Equal(expected, (string?)JsonNode.Parse(File.ReadAllText(_folder["out/summary.json"]))!["methods"]!["cuff"]!["rules"]);
    }

    [Theory]
    [InlineData("analyze @none.csv --out @out/deep", "none.csv: there is no such file")]
    [InlineData("analyze @empty.csv --out @out", "empty")]
    [InlineData("analyze @picture.csv --out @out", "not a table of signals")]
    [InlineData("analyze @late.csv --out @out/deep", "line 3002")]
    [InlineData("analyze @good.csv --out @out --map toe=ppg", "no role \"toe\"")]
    [InlineData("analyze @good.csv --out @out --map ring=ABP", "no channel ABP")]
    [InlineData("analyze @good.csv --out @out --until soon", "--until")]
    [InlineData("analyze @good.csv --out @out --cuff-rules strict", "guarded, paper")]
    [InlineData("analyze @good.csv --out @out --config @typo.json", "Did you mean cuff.rules?")]
    [InlineData("analyze @good.csv --out @out --config @good.csv", "line 1: this is not valid JSON")]
    [InlineData("analyze @good.csv --out @ --cuff @cuff.csv", "would replace it")]
    [InlineData("analyze @good.csv --out @good.csv", "cannot be written")]
    [InlineData("analyze --fast @good.csv --out @out", "'--fast' is not understood")]
    [InlineData("analyze @good.csv", "--out")]
    [InlineData("simulate --scenario calm --out @out", "gradual-idh")]
    [InlineData("chair --source @late.csv --data @out --broker mqtt://127.0.0.1:0", "line 3002")]
    [InlineData("chair --source sim:stable --data @out --unit a/b --broker mqtt://127.0.0.1:0", "cannot be a unit's id")]
    [InlineData("chair --source sim:stable --data @out --broker 127.0.0.1", "mqtt://HOST:PORT")]
    [InlineData("demo --chairs 0", "1 to 99")]
    public async Task Bad_input_gets_one_line_and_exit_code_2_and_leaves_nothing_behind(string arguments, string expected)
    {
        string good = "time_s,ppg\n" + string.Concat(Enumerable.Range(0, 3000).Select(i => $"{i / 100.0},{i % 80}\n"));
        string[] inputs =
        [
            _folder.Write("good.csv", good),
            _folder.Write("late.csv", good + "30,oops\n"),
            _folder.Write("empty.csv", ""),
            _folder.Write("picture.csv", [0x89, 0x50, 0, 1, 2, 3]),
            _folder.Write("typo.json", """{"cuff": {"rulse": "paper"}}"""),
            _folder.Write("cuff.csv", "time_s,systolic_mmhg\n0,120\n"),
        ];

        Outcome outcome = await Executable.RunAsync([.. arguments.Split(' ').Select(word => word.StartsWith('@') ? _folder[word[1..]] : word)]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(expected, Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Equal(inputs.Order(), Directory.GetFileSystemEntries(_folder.Root).Order());
    }
}
