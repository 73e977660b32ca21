using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Commands;

public sealed class LearningCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_unit_trains_on_its_own_recordings_uses_the_model_and_judges_it_by_patient()
    {
        string[] scenarios = ["gradual-idh", "stable", "gradual-idh", "stable", "gradual-idh", "stable"];
        foreach ((int i, string scenario) in scenarios.Index())
        {
            string[] session = ["--scenario", scenario, "--seed", $"{i}", "--patient", $"{i / 2}", "--minutes", "25"];
            await Executable.SucceedAsync(["simulate", .. session, "--out", _folder[$"ward/{i}"]]);
        }

        string manifest = _folder.Write("ward.csv", "Patient;File\r\n" + string.Concat(scenarios.Select((_, i) => $"code {i / 2};ward\\{i}\\session.idh\r\n")));

        await Executable.SucceedAsync("train", _folder["ward"], "--out", _folder["model.json"], "--cache", _folder["cache"]);
        string[] cached = Directory.GetFiles(_folder["cache"]);
        DateTime keptAt = File.GetLastWriteTimeUtc(cached[1]);
        File.WriteAllBytes(cached[0], File.ReadAllBytes(cached[0])[..500]);
        await Executable.SucceedAsync("train", _folder["ward"], "--out", _folder["again.json"], "--cache", _folder["cache"]);
        await Executable.SucceedAsync("analyze", _folder["ward/0/session.idh"], "--model", _folder["model.json"], "--out", _folder["out"]);
        Outcome judged = await Executable.SucceedAsync(
            "evaluate", manifest, "--refit", "--without", "cuff", "--without", "nippg", "--out", _folder["scores"], "--cache", _folder["cache"]);

        JsonNode trainedOn = Json("model.json")["trained_on"]!;
        Assert.True((bool)trainedOn["simulated"]!);
        Assert.Equal("ward", (string?)trainedOn["source"]);
        Assert.Equal(3, (int)trainedOn["patients"]!);
        Assert.Equal(6, (int)trainedOn["sessions"]!);
        Assert.Equal(3, (int)trainedOn["sessions_with_fall"]!);
        Assert.Equal(File.ReadAllText(_folder["model.json"]), File.ReadAllText(_folder["again.json"]));
        Assert.Equal((6, keptAt), (Directory.GetFiles(_folder["cache"]).Length, File.GetLastWriteTimeUtc(cached[1])));
        Assert.Equal("ward", (string?)Json("out/summary.json")["forecast"]!["trained_on"]);
        Assert.Contains("6 simulated sessions of 3 patients", judged.Output);
        Assert.Contains("Only 3 patients fell", judged.Output);
        Assert.Equal(["code 0", "code 1", "code 2"], Executable.ReadCsv(_folder["scores/predictions.csv"]).Select(row => row["patient"]).Distinct());

        // In sessions this short the ring's classifier may have nothing to learn from.
        JsonArray cards = Json("scores/summary.json")["scores"]!.AsArray();
        IEnumerable<JsonNode?> unscored = cards.Where(card => card!["auroc"]!["value"] is null);
        Assert.Empty(unscored.Select(card => (string?)card!["scorer"]).Except(["ring"]));

        JsonNode without = Json("scores/summary.json")["without"]!;
        Assert.Equal((int)cards[0]!["rows"]!, (int)without["cuff"]!["rows"]!);
        Assert.Equal((double)cards[0]!["auroc"]!["value"]!, (double)without["cuff"]!["auroc_with"]!, 1e-12);
        Assert.InRange((int)without["cuff"]!["rows_changed"]!, 1, int.MaxValue);
        Assert.Equal("none", (string?)without["nippg"]!["verdict"]);
        Assert.Contains("Answer: No verdict: too few falls. 3 patients fell, and 10 are needed.", judged.Output);
    }

    [Fact]
    public async Task Evaluate_scores_the_very_risks_that_analyze_gives()
    {
        await Executable.SucceedAsync("simulate", "--scenario", "gradual-idh", "--seed", "9", "--minutes", "25", "--out", _folder["one"]);
        await Executable.SucceedAsync("analyze", _folder["one/session.idh"], "--out", _folder["out"]);
        await Executable.SucceedAsync("evaluate", _folder["one"], "--out", _folder["scores"], "--cache", "none");

        Dictionary<string, string> live = Executable.ReadCsv(_folder["out/features.csv"]).ToDictionary(row => row["time_s"], row => row["risk"]);
        List<Dictionary<string, string>> scored = Executable.ReadCsv(_folder["scores/predictions.csv"]);
        Assert.True(scored.Count(row => row["risk"] != "") > 10);
        Assert.All(scored, row => Assert.Equal(live[row["time_s"]], row["risk"]));
    }

    [Theory]
    [InlineData("patient,file\na,table.csv\nb,gone.idh\n", "line 3: there is no file \"gone.idh\"")]
    [InlineData("patient,file,cuff\na,table.csv,gone.csv\n", "line 2: there is no file \"gone.csv\"")]
    [InlineData("patient,file\n,table.csv\n", "line 2: the patient code is missing")]
    [InlineData("patient,file\na,table.csv\nb,./table.csv\n", "listed twice")]
    [InlineData("patient,file\na,table.csv\n", "no cuff reading")]
    [InlineData("who,what\na,table.csv\n", "needs the columns")]
    public async Task A_faulty_manifest_is_refused_by_its_line_and_no_model_is_written(string manifest, string expected)
    {
        _folder.Write("table.csv", "time_s,ppg\n0,1\n0.01,2\n");

        Outcome outcome = await Executable.RunAsync("train", _folder.Write("manifest.csv", manifest), "--out", _folder["new/model.json"], "--cache", "none");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
        Assert.False(Directory.Exists(_folder["new"]));
    }

    private JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(_folder[name]))!;
}
