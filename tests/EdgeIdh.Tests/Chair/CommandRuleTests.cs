using EdgeIdh.Contracts.Messages;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Chair;

/// <summary>A command reaches only the patient it was meant for, in time, and once.</summary>
public sealed class CommandRuleTests : IDisposable
{
    private const string StartFirst = "{'id': 'start-1', 'type': 'start', 'patient_code': 'first'}";
    private const string StartSecond = "{'id': 'start-2', 'type': 'start', 'patient_code': 'second'}";
    private const string Low = "{'id': 'low', 'type': 'cuff', 'systolic_mmhg': 84, 'diastolic_mmhg': 51}";
    private const string Stop = "{'id': 'stop', 'type': 'stop'}";

    private readonly TempFolder _folder = new();

    private Run Run => new(_folder["a"]) { AutoStart = false, Speed = 1 };

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_command_for_another_session_than_the_open_one_is_refused()
    {
        using var chair = new ChairBench(Run);
        chair.Ask(StartFirst);
        string first = chair.Engine.Session!.Id;
        string LowFor(string id, string session) =>
            $"{{'id': '{id}', 'type': 'cuff', 'systolic_mmhg': 84, 'session': '{session}'}}";

        chair.Ask(Stop);
        Assert.Contains("not open", chair.ErrorOf(LowFor("a", first)));
        Assert.Contains("not open", chair.ErrorOf($"{{'id': 'b', 'type': 'start', 'session': '{first}'}}"));
        chair.Ask(StartSecond);
        Assert.Contains("another session", chair.ErrorOf(LowFor("c", first)));
        Assert.Empty(chair.Engine.Session!.Alarms.Active);
        Assert.Null(chair.ErrorOf(LowFor("d", chair.Engine.Session.Id)));
    }

    [Theory]
    [InlineData(Stop)]
    [InlineData(StartFirst)]
    [InlineData(Low)]
    public void An_earlier_sessions_command_is_answered_as_before_and_not_applied_even_during_a_replay(string repeated)
    {
        using var before = new ChairBench(Run);
        foreach (string command in (string[])[StartFirst, Low, Stop, StartSecond])
            Assert.Null(before.ErrorOf(command));
        before.Ask("{'id': 'lower', 'type': 'cuff', 'systolic_mmhg': 70}");

        using var after = new ChairBench(Run with { Folder = before.Cut(_folder["b"]) });

        // A command that waits at the first step is served before the replay can be over.
        after.Send(repeated);
        after.Until(() => after.Last(Topic.Replies) is not null && !after.Engine.Session!.IsRecovering);

        Assert.True((bool)after.Last(Topic.Replies)!["ok"]!);
        Assert.Null(after.ErrorOf(repeated));
        Assert.Equal(before.Engine.Session!.Id, after.Engine.Session!.Id);
        Assert.Equal(70, (double)after.Last(Topic.Info)!["cuff"]!["systolic_mmhg"]!);
        Assert.Contains("low_pressure raised", after.Alarms);
    }

    [Fact]
    public void An_old_start_opens_no_session_on_a_chair_that_restarted_idle()
    {
        using var before = new ChairBench(Run);
        before.Ask(StartFirst);
        before.Ask(Stop);

        using var after = new ChairBench(Run with { Folder = before.Cut(_folder["b"]) });

        Assert.Null(after.ErrorOf(StartFirst));
        Assert.Null(after.Engine.Session);
    }

    [Fact]
    public void A_stop_that_was_refused_does_not_end_the_next_patients_session_after_a_restart()
    {
        using var before = new ChairBench(Run);
        string? refusal = before.ErrorOf(Stop);

        using var after = new ChairBench(Run with { Folder = before.Cut(_folder["b"]) });
        after.Ask(StartSecond);

        Assert.NotNull(refusal);
        Assert.Equal(refusal, after.ErrorOf(Stop));
        Assert.NotNull(after.Engine.Session);
    }

    [Fact]
    public void Another_reading_under_an_id_that_was_done_is_refused_and_not_taken_for_saved()
    {
        using var chair = new ChairBench(Run);
        chair.Ask(StartFirst);
        chair.Ask(Low);

        Assert.Contains("already done under this id", chair.ErrorOf(Low.Replace("84", "74")));
        Assert.Null(chair.ErrorOf(Low.Replace("}", ", 'by': 'bay 2', 'expires': '2020-01-01T00:00:00Z'}")));
        Assert.Single(chair.Numbered, row => (string?)row["type"] == "cuff");
    }

    [Fact]
    public void A_command_for_another_instance_is_neither_applied_nor_answered_and_all_state_names_this_one()
    {
        using var chair = new ChairBench(Run);
        chair.Send("{'id': 'a', 'type': 'start', 'instance': 'twin'}");
        chair.Send("{'id': 'b', 'type': 'explode', 'instance': 'twin'}");

        Assert.Contains("No session", chair.ErrorOf($"{{'id': 'c', 'type': 'stop', 'instance': '{chair.Services.Instance}'}}"));

        Assert.Equal("c", (string?)chair.Present.Single(message => message.Topic == Topic.Replies).Json["id"]);
        Assert.All(
            (Topic[])[Topic.Info, Topic.Health, Topic.Alarms, Topic.Replies],
            topic => Assert.Equal(chair.Services.Instance, (string?)chair.Last(topic)!["instance"]));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(400 * 24)]
    public void Whichever_way_the_clocks_differ_a_fresh_command_is_applied_and_a_stale_one_is_not(double senderAheadH)
    {
        var time = new FakeTimeProvider();
        using var chair = new ChairBench(Run with { Time = time });
        chair.Ask(StartFirst);
        string expires = Wire.Text(time.GetUtcNow().AddHours(senderAheadH).AddSeconds(10));
        double deadlineS = (double)chair.Last(Topic.Health)!["uptime_s"]! + 10;
        string Reading(string id) => $"{{'id': '{id}', 'type': 'cuff', 'systolic_mmhg': 120, 'expires': '{expires}', "
            + $"'instance': '{chair.Services.Instance}', 'expires_uptime_s': {deadlineS}}}";

        time.Advance(TimeSpan.FromSeconds(9));
        Assert.Null(chair.ErrorOf(Reading("fresh")));
        time.Advance(TimeSpan.FromSeconds(2));
        Assert.Contains("expired", chair.ErrorOf(Reading("stale")));
    }
}
