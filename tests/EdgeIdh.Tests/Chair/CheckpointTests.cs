using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Chair;

/// <summary>
/// A disk turns read-only, and the chair then restarts. The folder is copied at the moment of the failure, and put
/// back for each restart: such a disk keeps nothing of what follows, not even that it failed.
/// </summary>
public sealed class CheckpointTests : IDisposable
{
    private const string Start = "{'id': 'start', 'type': 'start', 'patient_code': 'first', 'systolic_mmhg': 140}";
    private const string Low = "{'id': 'low', 'type': 'cuff', 'systolic_mmhg': 84}";
    private const string Stop = "{'id': 'stop', 'type': 'stop'}";

    private readonly TempFolder _folder = new();
    private readonly FaultyDisk _disk = new();
    private readonly List<JsonNode> _published = [];
    private ChairBench _chair;

    public CheckpointTests()
    {
        _chair = new ChairBench(Run);
        _chair.Ask(Start);
        _chair.UntilRow(30).Cut(_folder["frozen"]);
        _disk.IsFull = true;
        _chair.Until(() => _chair.Alarms.Contains("storage_fault raised"));
    }

    private Run Run => new(_folder["data"]) { OpenFile = _disk.Open, AutoStart = false };

    private IEnumerable<JsonNode> Published => _published.Concat(_chair.Numbered).Where(row => (string?)row["type"] != "lost");

    public void Dispose()
    {
        _chair.Dispose();
        _disk.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(true, 3)]
    public void The_red_alarm_is_in_the_chairs_first_words_and_no_number_is_used_twice(bool staysReadOnly, int restarts)
    {
        _chair.Ask("{'id': 'limit', 'type': 'limits', 'systolic_mmhg': 95}");
        _chair.Ask(Low);
        for (int i = 0; i < restarts; i++)
        {
            double untilS = _chair.Engine.Session!.TimeS + 60;
            _chair.UntilRow(untilS);
            Restart(staysReadOnly);
            _chair.Until(() => _chair.Last(Topic.Alarms) is not null);
            Assert.Contains("low_pressure raised", _chair.Alarms);
            _chair.UntilRow(untilS + 30);
        }

        Assert.Null(_chair.ErrorOf(Low));
        _chair.Ask("{'id': 'lower', 'type': 'cuff', 'systolic_mmhg': 68}");
        _chair.Until(() => _chair.Numbered.Exists(row => (int?)row["systolic_mmhg"] == 68));

        Assert.Equal(95, (double)_chair.Last(Topic.Info)!["limit_mmhg"]!);
        Assert.Equal(["1: 140", "2: 84", "3: 68"], Readings());
        Assert.Equal(staysReadOnly, _chair.Checkpoint.Length > 0);
        AssertNothingHasTwoMeanings();
    }

    [Fact]
    public void A_broker_that_comes_late_still_finds_no_number_used_twice()
    {
        _chair.Ask(Low);
        double untilS = _chair.Engine.Session!.TimeS + 60;
        _chair.UntilRow(untilS);

        Restart(staysReadOnly: false, hasBroker: false);
        _chair.Until(() => _chair.Engine.Session?.TimeS > untilS + 120).Connect();
        _chair.UntilRow(untilS + 180);

        Assert.Contains("low_pressure raised", _chair.Alarms);
        AssertNothingHasTwoMeanings();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_patient_who_left_stays_gone_and_the_next_who_was_never_recorded_keeps_their_alarm(bool staysReadOnly)
    {
        _chair.Ask(Stop);
        _chair.Ask("{'id': 'next', 'type': 'start', 'patient_code': 'second'}");
        _chair.Ask(Low);
        string second = _chair.UntilRow(90).Engine.Session!.Id;

        Restart(staysReadOnly);
        Assert.Null(_chair.ErrorOf(Stop));
        _chair.Until(() => _chair.Numbered.Exists(row => row["type"] is null && (string?)row["session"] == second));

        Assert.All(
            _chair.Present.Where(message => message.Topic == Topic.Info),
            info => Assert.Equal((second, "second"), ((string?)info.Json["session"], (string?)info.Json["patient_code"])));
        Assert.Contains("low_pressure raised", _chair.Alarms);
        AssertNothingHasTwoMeanings();
    }

    [Fact]
    public void Another_chair_with_the_same_id_does_not_take_the_session_up()
    {
        _chair.Ask(Low);

        using var twin = new ChairBench(Run with { Folder = _folder["twin"], Checkpoint = _chair.Checkpoint });

        Assert.Contains("No session", twin.ErrorOf(Stop));
        Assert.Equal(_chair.Checkpoint, twin.Checkpoint);
    }

    [Fact]
    public void A_session_that_is_closed_after_hours_ends_after_the_last_number_that_went_out()
    {
        _chair.Ask(Low);
        _chair.UntilRow(_chair.Engine.Session!.TimeS + 60);

        Restart(staysReadOnly: false, offS: 5 * 3600);
        _chair.UntilEnd();

        AssertNothingHasTwoMeanings();
    }

    [Fact]
    public void A_checkpoint_that_the_disk_has_caught_up_with_changes_nothing_and_is_cleared()
    {
        _chair.Ask(Low);
        byte[] outdated = _chair.Checkpoint;
        _disk.IsFull = false;
        _chair.Until(() => _chair.Checkpoint.Length == 0);
        double untilS = _chair.Engine.Session!.TimeS + 30;
        _published.AddRange(_chair.Numbered);
        _chair.Dispose();

        _chair = new ChairBench(Run with { Checkpoint = outdated });
        _chair.UntilRow(untilS).Until(() => _chair.Checkpoint.Length == 0).Ask(Stop);

        Assert.Equal(RecoveryTests.Analysed(_chair.UntilEnd().Recording), _chair.Numbered.Select(RecoveryTests.Values));
        Assert.Single(_chair.Numbered, row => (string?)row["type"] == "cuff" && (int?)row["systolic_mmhg"] == 84);
    }

    private void Restart(bool staysReadOnly, bool hasBroker = true, double offS = 0)
    {
        _published.AddRange(_chair.Numbered);
        _chair.Dispose();
        Directory.Delete(_folder["data"], recursive: true);
        foreach (string path in Directory.GetFiles(_folder["frozen"], "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(_folder["data"], Path.GetRelativePath(_folder["frozen"], path));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(path, copy);
        }

        _disk.IsFull = staysReadOnly;
        _chair = new ChairBench(Run with { Checkpoint = _chair.Checkpoint, HasBroker = hasBroker, UptimeS = offS });
    }

    private IEnumerable<string> Readings() => Published
        .Where(row => (string?)row["type"] == "cuff")
        .Select(row => $"{row["reading"]}: {row["systolic_mmhg"]}")
        .Distinct();

    private void AssertNothingHasTwoMeanings()
    {
        JsonNode[] all = [.. Published.DistinctBy(row => row.ToJsonString())];
        Assert.Distinct(all.Select(row => $"{row["session"]} {row["seq"]}"));
        Assert.Distinct(all.Where(row => row["type"] is null).Select(row => $"{row["session"]} at {row["time_s"]}"));
    }
}
