using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Chair;

public sealed class DiskFaultTests : IDisposable
{
    private const string Low = "{'id': 'low', 'type': 'cuff', 'systolic_mmhg': 76}";

    private readonly TempFolder _folder = new();
    private readonly FaultyDisk _disk = new();

    public void Dispose()
    {
        _disk.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Nothing_goes_out_before_it_is_on_the_disk_unless_the_disk_stalls_and_then_the_alarm_goes_first()
    {
        var time = new FakeTimeProvider();
        using var chair = new ChairBench(new Run(_folder.Root) { OpenFile = _disk.Open, Time = time, Speed = 1 });
        chair.Until(() => chair.Numbered.Count > 0);
        _disk.Answers.Reset();
        try
        {
            chair.Send(Low);
            int steps = 0;
            chair.Until(() => ++steps > 50);
            Assert.Equal((0, 1, null), (chair.Alarms.Length, chair.Numbered.Count, chair.Last(Topic.Replies)));
            Assert.NotEmpty(chair.Engine.Session!.Alarms.Active);

            time.Advance(TimeSpan.FromSeconds(0.5));
            Assert.Null(chair.Until(() => chair.Alarms.Contains("low_pressure raised")).Last(Topic.Replies));

            chair.Until(() =>
            {
                time.Advance(TimeSpan.FromSeconds(0.01));
                return chair.Alarms.Contains("storage_fault raised") && chair.Last(Topic.Replies) is not null;
            });
        }
        finally
        {
            _disk.Answers.Set();
        }
    }

    [Fact]
    public void On_a_full_disk_commands_apply_and_alarms_go_out_and_nothing_is_lost_if_space_comes_back()
    {
        using var chair = new ChairBench(new Run(_folder.Root) { OpenFile = _disk.Open });
        chair.UntilRow(30);
        _disk.IsFull = true;
        Assert.True((bool)chair.Until(() => chair.Alarms.Contains("storage_fault raised")).Ask(Low)["ok"]!);
        chair.Until(() => chair.Alarms.Contains("low_pressure raised"));

        _disk.IsFull = false;
        chair.Until(() => !chair.Alarms.Contains("storage_fault raised")).Ask("{'id': 'stop', 'type': 'stop'}");

        Assert.Equal(chair.UntilEnd().Numbered.Select(RecoveryTests.Values), RecoveryTests.Analysed(chair.Recording));
    }

    [Fact]
    public void Killed_on_a_full_disk_it_goes_on_after_the_last_number_that_it_used_and_the_span_is_a_gap()
    {
        using var before = new ChairBench(new Run(_folder["a"]) { OpenFile = _disk.Open });
        before.UntilRow(30);
        _disk.IsFull = true;
        before.Until(() => before.Alarms.Contains("storage_fault raised"));
        double failedS = before.Engine.Session!.TimeS;

        using var after = new ChairBench(new Run(before.UntilRow(failedS + 120).Cut(_folder["b"])));
        after.UntilRow(failedS + 300);

        Assert.True((int)after.Numbered.Single(row => (string?)row["state"] == "resumed")["seq"]! > before.Numbered.Count);
        Assert.Equal(Enumerable.Range(1, after.Numbered.Count), after.Numbered.Select(row => (int)row["seq"]!));
        Assert.Contains(after.Numbered, row => (string?)row["type"] == "lost");
        Assert.True(after.Engine.Session!.Pacer!.LostSamples >= 119 * 100);
    }

    [Fact]
    public void A_disk_that_takes_no_write_at_all_still_lets_the_chair_alarm()
    {
        using var chair = new ChairBench(new Run(_folder.Root) { OpenFile = _ => throw new IOException("Read-only file system", 30) });

        chair.Ask(Low);

        Assert.Equal(["low_pressure raised", "storage_fault raised"], chair.UntilRow(30).Alarms);
        Assert.Contains(chair.Log.Lines, line => line.Contains("Read-only", StringComparison.Ordinal));
    }
}
