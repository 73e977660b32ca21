using System.Text.Json.Nodes;
using EdgeIdh.Chair.Sessions;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Research;
using EdgeIdh.Simulation;
using EdgeIdh.Tests.Chair;

namespace EdgeIdh.Tests.Study;

public sealed class BlindChairTests : IDisposable
{
    private static readonly StudyTerms Terms = new("first", ReadingEveryS: 600, DateTimeOffset.UtcNow.AddDays(-1));

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>No list of columns is needed: whatever a sensor could tell would make the two differ.</summary>
    [Fact]
    public void What_is_published_is_the_same_whatever_the_sensors_show()
    {
        List<string> falling = Published(Scenario.GradualIdh, Terms);
        List<string> steady = Published(Scenario.Stable, Terms);

        Assert.Equal(steady, falling);
        Assert.Contains(falling, message => message.Contains("\"alarm\":\"low_pressure\"", StringComparison.Ordinal));
        Assert.Contains(falling, message => message.Contains("\"cuff_due_s\":1200", StringComparison.Ordinal));
        Assert.NotEqual(Published(Scenario.Stable, study: null, minutes: 3), Published(Scenario.GradualIdh, null, 3));
    }

    [Fact]
    public void A_blinded_chair_sends_no_trace_and_its_full_rows_go_only_to_the_research_topic()
    {
        using ChairBench chair = Blinded(new Run(_folder["a"]));
        chair.UntilRow(5).Ask("{'id': 1, 'type': 'waveform', 'duration_s': 60}");
        chair.UntilRow(400).Ask("{'id': 2, 'type': 'cuff', 'systolic_mmhg': 76}");
        chair.Until(() => chair.Alarms.Contains("low_pressure raised"));

        Assert.Equal(["session", "study"], chair.Numbered.Take(2).Select(message => (string?)message["type"]));
        Assert.All(Rows(chair), row => Assert.Null(row["heart_rate_bpm"]));
        Assert.Null(chair.Last(Topic.Waveform));
        Assert.InRange((double)chair.Last(Topic.Unblinded)!["heart_rate_bpm"]!, 60, 85);
        Assert.Equal("first", (string?)chair.Last(Topic.Info)!["study"]!["id"]);
    }

    [Fact]
    public async Task It_holds_through_a_power_cut_and_for_the_next_session_with_no_word_from_the_gateway()
    {
        using ChairBench before = Blinded(new Run(_folder["a"]));
        before.UntilRow(60);
        await Wait.UntilAsync(() => File.Exists(_folder["a/study.json"]), "the study to be saved");
        using var after = new ChairBench(new Run(before.Cut(_folder["b"])) { UptimeS = 0.01, AutoStart = false });
        after.UntilRow(before.Engine.Session!.TimeS + 60).Ask("{'id': 1, 'type': 'stop'}");
        after.Until(() => after.Engine.Session is null).Ask("{'id': 2, 'type': 'start'}");
        after.Until(() => Steps(after).Count(step => step == "joined") == 2 && after.Engine.Session!.TimeS > 60);

        Assert.Equal(["joined", "completed", "joined"], Steps(after));
        Assert.All(Rows(after), row => Assert.Null(row["heart_rate_bpm"]));
        Assert.Equal(
            before.Numbered.Select(message => message.ToJsonString()),
            after.Numbered.Take(before.Numbered.Count).Select(message => message.ToJsonString()));
    }

    [Fact]
    public void A_session_joins_only_a_study_that_began_before_it_and_leaves_as_soon_as_that_ends()
    {
        using var chair = new ChairBench(new Run(_folder["a"]) { Speed = 40 });
        chair.UntilRow(60);
        Tell(chair, Terms with { Id = "too-late", Started = DateTimeOffset.UtcNow });
        chair.UntilRow(chair.Engine.Session!.TimeS + 5);
        Assert.Empty(Steps(chair));

        Tell(chair, Terms);
        chair.Until(() => Steps(chair).Length == 1);
        chair.Services.Inbox.TakeReceipt(new Receipt(null, 0, DateTimeOffset.UtcNow, Storing: false));
        chair.UntilRow(chair.Engine.Session.TimeS + 5);
        Assert.Null(Rows(chair).Last()["heart_rate_bpm"]);

        Tell(chair, study: null);
        chair.Until(() => Steps(chair).Length == 2).UntilRow(chair.Engine.Session.TimeS + 5);
        Assert.Equal(["joined", "left"], Steps(chair));
        Assert.NotNull(Rows(chair).Last()["heart_rate_bpm"]);
        Assert.Null(chair.Last(Topic.Info)!["study"]);
    }

    [Theory]
    [InlineData("u", true)]
    [InlineData("elsewhere", false)]
    public void A_saved_study_of_version_1_blinds_a_chair_of_its_own_unit(string unit, bool isBlinded)
    {
        string saved = File.ReadAllText(Places.Fixture("study-v1.json"));
        _folder.Write("study.json", saved.Replace("\"u\"", $"\"{unit}\"", StringComparison.Ordinal));
        using var chair = new ChairBench(new Run(_folder.Root));

        Assert.Equal(isBlinded, chair.UntilRow(5).Last(Topic.Info)!["study"] is not null);
    }

    [Fact]
    public void Joining_a_study_ends_what_the_sensors_had_asked_for()
    {
        using ISessionFeed feed = SimulatedSession.Feed(new Simulator(Simulation(Scenario.GradualIdh, minutes: 60)));
        var monitor = new SessionMonitor(feed.Layout, new MonitorSettings(), _ => { });
        bool IsPrompting() => monitor.Alarms.Active.Any(each => each.Alarm is Alarm.CheckPressure or Alarm.IdhForecast);
        while (!IsPrompting() && feed.TryRead(out SessionInput input))
            monitor.Take(input);
        Assert.True(IsPrompting());

        monitor.Apply(new StudyMark(Terms with { ReadingEveryS = 3600 }));
        double untilS = monitor.TimeS + 10;
        while (monitor.TimeS < untilS && feed.TryRead(out SessionInput input))
            monitor.Take(input);

        Assert.False(IsPrompting());
    }

    [Theory]
    [InlineData(false, "These were in shadow at the chair, and are shown here: nippg.")]
    [InlineData(true, "The columns of nippg are empty, because this run's settings give nippg.role as shadow.")]
    public void Analysis_shows_what_a_study_or_a_shadow_hid_or_says_why_not(bool staysInShadow, string note)
    {
        var inShadow = new MonitorSettings { Forecast = new() { MethodRoles = { ["nippg"] = MethodRole.Shadow } } };
        string recording;
        using (ChairBench chair = Blinded(new Run(_folder["a"]) { DurationS = 600, Speed = 1e5, Monitor = inShadow }))
            recording = chair.UntilEnd().Recording;

        var request = new AnalysisRequest(recording, _folder["out"], new InputOptions(), own => own);
        IReadOnlyList<string> notes = Analysis.Run(
            staysInShadow ? request with { Settings = _ => inShadow } : request,
            cancellation: TestContext.Current.CancellationToken);

        Dictionary<string, string> last = Executable.ReadCsv(_folder["out/features.csv"])[^1];
        Assert.NotEmpty(last["heart_rate_bpm"]);
        Assert.Equal(staysInShadow, last["nippg"].Length == 0);
        Assert.Contains(notes, each => each.StartsWith(note, StringComparison.Ordinal));
        Assert.Contains("blinded for a study", File.ReadAllText(_folder["out/summary.json"]));
    }

    private static SimulationSettings Simulation(Scenario scenario, int minutes) =>
        new(scenario, Seed: scenario == Scenario.Stable ? 2 : 1, minutes) { RateHz = 250 };

    /// <summary>Every row and event of a session with these signals, and always the same readings.</summary>
    private static List<string> Published(Scenario signals, StudyTerms? study, int minutes = 40)
    {
        using var feed = new SourceFeed(new Simulator(Simulation(signals, minutes)), () => new StartCommand("p", null, 140));
        var header = new RecordingHeader(feed.Layout, new MonitorSettings(), SourceKind.Simulated);
        List<string> published = [];
        var monitor = new NumberedMonitor(header, MethodList.BuiltIn)
        {
            OnNumbered = each => published.Add(
                JsonNode.Parse(Payloads.Numbered("s", each.Seq, each.Time, each.Output).Payload)!.ToJsonString()),
        };
        var readings = new Queue<(double TimeS, double MmHg)>(
            [(300, 138), (620, 135), (900, 190), (1250, 128), (1800, 120), (2300, 85)]);

        monitor.Take(SessionInput.Of(new StudyMark(study)));
        while (feed.TryRead(out SessionInput input))
        {
            monitor.Take(input);
            if (readings.TryPeek(out (double TimeS, double MmHg) next) && monitor.Monitor.TimeS >= next.TimeS)
                monitor.Take(SessionInput.Of(new CuffCommand(readings.Dequeue().MmHg)));
        }

        return published;
    }

    private static ChairBench Blinded(Run run)
    {
        var chair = new ChairBench(run);
        Tell(chair, Terms);
        return chair;
    }

    private static void Tell(ChairBench chair, StudyTerms? study) =>
        chair.Services.Inbox.TakeReceipt(new Receipt(null, 0, DateTimeOffset.UtcNow) { Study = study });

    private static IEnumerable<JsonNode> Rows(ChairBench chair) => chair.Numbered.Where(each => each["type"] is null);

    private static string[] Steps(ChairBench chair) =>
        [.. chair.Numbered.Select(each => (string?)each["step"]).OfType<string>()];
}
