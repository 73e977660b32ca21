using System.Text.Json.Nodes;
using CsCheck;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Chair;

public sealed class RecoveryTests : IDisposable
{
    private const string Low = "{'id': 'low', 'type': 'cuff', 'systolic_mmhg': 76}";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Whenever_the_power_is_cut_what_was_published_is_what_the_recording_gives() => Gen.Int.ForAll(6, seed =>
    {
        var random = new Random(seed);
        using var folder = new TempFolder();
        SortedDictionary<int, string> published = [];
        var run = new Run(folder["0"]) { DurationS = 900, Speed = 3000 };
        for (int life = 1; life <= 4; life++)
        {
            using var chair = new ChairBench(run);
            chair.Ask($"{{'id': {life}, 'type': 'cuff', 'systolic_mmhg': {random.Next(70, 130)}}}");
            double untilS = chair.Engine.Session!.TimeS + random.Between(0, 120);
            _ = life == 4 ? chair.UntilEnd() : chair.Until(() => chair.Engine.Session!.TimeS > untilS);
            foreach (JsonNode message in chair.Numbered.Where(message => !published.TryAdd((int)message["seq"]!, message.ToJsonString())))
                Assert.Equal(published[(int)message["seq"]!], message.ToJsonString());
            string next = life == 4 ? run.Folder : Tear(chair.Cut(folder[$"{life}"]), random);
            run = run with { Folder = next, UptimeS = run.UptimeS + random.Between(0, 0.02) };
        }

        Assert.Equal(Enumerable.Range(1, published.Count), published.Keys);
        string recording = Directory.GetFiles(Path.Combine(run.Folder, "sessions")).Single();
        Assert.Equal(Analysed(recording), published.Values.Select(json => Values(JsonNode.Parse(json)!)));
    });

    [Fact]
    public async Task A_restarted_chair_keeps_its_session_its_limit_and_its_latched_alarm_and_the_downtime_is_a_gap()
    {
        using var before = new ChairBench(new Run(_folder["a"]));
        before.UntilRow(60).Ask("{'id': 'limit', 'type': 'limits', 'systolic_mmhg': 80}");
        before.Ask(Low);
        before.Ask("{'id': 'fine', 'type': 'cuff', 'systolic_mmhg': 120}");

        // The downtime counts from the bookmark, so a second that is recorded past it would rightly shorten the gap.
        string caughtUp = $"\"time_s\":{before.Engine.Session!.TimeS},";
        await Wait.UntilAsync(() => File.ReadAllText(_folder["a/open-session.json"]).Contains(caughtUp), "the disk to catch up");
        using var after = new ChairBench(new Run(before.Cut(_folder["b"])) { UptimeS = 0.1 });
        after.UntilRow(before.Engine.Session!.TimeS + 150).Ask(Low);

        Assert.Equal(before.Engine.Session.Id, after.Engine.Session!.Id);
        Assert.Equal(80, (double)after.Last(Topic.Info)!["limit_mmhg"]!);
        Assert.All(after.Present.Where(message => message.Topic == Topic.Alarms), message => Assert.True((bool)message.Json["active"]![0]!["latched"]!));
        Assert.Equal(0.1 * 600 * 100, after.Engine.Session.Pacer!.LostSamples, tolerance: 1);
        Assert.DoesNotContain("confirm_patient raised", after.Alarms);
    }

    [Fact]
    public void A_low_reading_alarms_while_the_recording_is_still_being_replayed()
    {
        using (var before = new ChairBench(new Run(_folder["a"]) { Speed = 1e6 }))
            before.UntilRow(7200);

        using var after = new ChairBench(new Run(_folder["a"]));
        after.Send(Low);
        after.Engine.Step(TimeSpan.Zero);

        Assert.True(after.Engine.Session!.IsRecovering);
        Assert.Equal(AlarmPriority.High, after.Engine.Session.Alarms.Sounding);
        after.Until(() => after.Numbered.Exists(row => (string?)row["alarm"] == "low_pressure"));
    }

    [Theory]
    [InlineData(10 * 60, "goes on")]
    [InlineData(40 * 60, "asks")]
    [InlineData(5 * 3600, "closes")]
    public void How_long_the_chair_was_off_decides_what_becomes_of_the_session(double offS, string outcome)
    {
        using (var before = new ChairBench(new Run(_folder["a"]) { Speed = 1 }))
            before.Ask(Low);

        using var after = new ChairBench(new Run(_folder["a"]) { UptimeS = offS, AutoStart = false });
        after.Until(() => after.Numbered.Exists(row => row["time_s"] is { } timeS && ((double)timeS > offS || (string?)row["state"] == "ended")));

        Assert.Equal(outcome, after.Engine.Session is null ? "closes" : after.Alarms.Contains("confirm_patient raised") ? "asks" : "goes on");
        Assert.Equal(outcome == "closes", after.Numbered.Exists(row => (string?)row["state"] == "ended" && (string?)row["by"] == "chair"));
    }

    [Theory]
    [InlineData(null, "asks")]
    [InlineData(60.0, "goes on")]
    [InlineData(3 * 86_400.0, "closes")]
    public void After_a_boot_with_no_clock_it_asks_until_the_nurse_or_the_gateway_answers(double? offS, string outcome)
    {
        using (var before = new ChairBench(new Run(_folder["a"]) { Speed = 1 }))
        {
            before.Clock.Tell(DateTimeOffset.UtcNow, isChecked: true);
            before.Ask(Low);
        }

        using var after = new ChairBench(new Run(_folder["a"]) { BootId = "second", Speed = 1, AutoStart = false });
        after.Until(() => after.Alarms.Contains("confirm_patient raised"));
        Assert.Contains("low_pressure raised", after.Alarms);

        if (offS is null)
            after.Ask("{'id': 'yes', 'type': 'acknowledge', 'alarm': 'confirm_patient'}");
        else
            after.Clock.Tell(DateTimeOffset.UtcNow.AddSeconds(offS.Value), isChecked: true);
        after.Until(() => after.Numbered.Exists(row => (string?)row["alarm"] == "confirm_patient" && (string?)row["state"] == "cleared"));

        if (outcome == "closes")
            after.UntilEnd();
        else
            Assert.Contains("low_pressure raised", after.UntilRow(offS ?? 0).Alarms);
    }

    [Fact]
    public void A_session_is_not_carried_onto_another_source()
    {
        using (var before = new ChairBench(new Run(_folder["a"])))
            before.Ask(Low);

        using var after = new ChairBench(new Run(_folder["a"]) { Source = "another" });
        after.Until(() => after.Numbered.Exists(row => (string?)row["state"] == "ended") && after.Engine.Session is { Pacer: not null, TimeS: > 30 });

        Assert.Equal(2, after.Numbered.Select(row => (string?)row["session"]).Distinct().Count());
        Assert.Empty(after.Until(() => (string?)after.Last(Topic.Alarms)!["session"] == after.Engine.Session!.Id).Alarms);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.6)]
    public void A_card_that_lost_what_it_had_synced_still_never_gives_a_number_a_second_meaning(double keptShare)
    {
        using var before = new ChairBench(new Run(_folder["a"]) { DurationS = 1200, Speed = 3000 });
        string cut = before.UntilRow(600).Cut(_folder["b"]);
        using (FileStream recording = File.OpenWrite(Directory.GetFiles(Path.Combine(cut, "sessions")).Single()))
            recording.SetLength((long)(keptShare * recording.Length));

        using var after = new ChairBench(new Run(cut) { DurationS = 1200, Speed = 3000, AutoStart = false });
        IEnumerable<JsonNode> later = after.UntilEnd().Numbered.Where(row => (string?)row["type"] != "lost");
        JsonNode[] all = [.. before.Numbered.Concat(later).DistinctBy(row => row.ToJsonString())];

        Assert.Equal(all.Length, all.DistinctBy(row => (int)row["seq"]!).Count());
        Assert.Equal(all.Count(row => row["type"] is null), all.Where(row => row["type"] is null).DistinctBy(row => (double)row["time_s"]!).Count());
    }

    [Fact]
    public void A_step_of_the_wall_clock_changes_no_session_time_and_no_pause()
    {
        var time = new SteppedClock();
        using var chair = new ChairBench(new Run(_folder["a"]) { Time = time, Speed = 60 });
        chair.UntilRow(5).Ask("{'id': 'p', 'type': 'pause_audio'}");
        chair.Until(() => chair.Last(Topic.Alarms)!["audio_paused_until_s"] is not null);
        double untilS = (double)chair.Last(Topic.Alarms)!["audio_paused_until_s"]!;

        time.Step = TimeSpan.FromDays(-400);
        chair.Clock.Tell(DateTimeOffset.UtcNow.AddHours(3), isChecked: true);
        chair.Until(() => chair.Last(Topic.Alarms)!["audio_paused_until_s"] is null);

        JsonNode[] rows = [.. chair.Numbered.Where(row => row["type"] is null)];
        Assert.InRange((double)chair.Last(Topic.Alarms)!["time_s"]!, untilS, untilS + 1.25);
        Assert.Equal(rows.Select((_, i) => 5.0 * (i + 1)), rows.Select(row => (double)row["time_s"]!));
        Assert.Equal(3, ((DateTimeOffset)rows[^1]["time"]! - (DateTimeOffset)rows[0]["time"]!).TotalHours, tolerance: 0.01);
    }

    [Fact]
    public void A_lost_link_is_an_alarm_of_medium_priority_that_the_recording_holds()
    {
        using (var chair = new ChairBench(new Run(_folder["a"])))
        {
            chair.UntilRow(5).Trouble = "It is lost.";
            Assert.Equal("medium", (string?)chair.Until(() => chair.Alarms.Contains("link_lost raised")).Last(Topic.Alarms)!["sounding"]);
            chair.Trouble = null;
            chair.Until(() => chair.Alarms.Length == 0);
        }

        Assert.Equal(2, Analysed(Directory.GetFiles(_folder["a/sessions"]).Single()).Count(values => values.Contains("link_lost", StringComparison.Ordinal)));
    }

    /// <summary>The features and events of the file, as <c>analyze</c> reads it.</summary>
    internal static List<string> Analysed(string recording)
    {
        using var file = new SessionFile(recording, new InputOptions());
        return [.. Bench.Run(file, file.Header!.Settings)
            .Where(output => output is FeatureRow or SessionEvent)
            .Select(output => string.Join('|', output.Fields()))];
    }

    internal static string Values(JsonNode message) =>
        string.Join('|', message.AsObject()
            .Where(member => member.Key is not ("session" or "seq" or "time" or "type" or "source_kind"))
            .Select(member => Dashboard.Cell(member.Value)));

    /// <summary>The outbox is never synced, so any of it may be gone; the recording may end in part of a write.</summary>
    private static string Tear(string folder, Random random)
    {
        foreach (string path in Directory.GetFiles(Path.Combine(folder, "outbox")))
            File.WriteAllBytes(path, File.ReadAllBytes(path) is var bytes ? bytes[..random.Next(bytes.Length + 1)] : []);
        File.AppendAllBytes(Directory.GetFiles(Path.Combine(folder, "sessions")).Single(), [0xC4, 0x1D, .. new byte[random.Next(40)]]);
        return folder;
    }
}
