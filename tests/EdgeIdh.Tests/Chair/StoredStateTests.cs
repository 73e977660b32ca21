using EdgeIdh.Chair.Commands;
using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Machines;

namespace EdgeIdh.Tests.Chair;

/// <summary>A chair passes over a state file that it cannot read, so nothing else would show a break.</summary>
public sealed class StoredStateTests
{
    [Fact]
    public void A_command_that_is_sent_again_is_still_known_by_its_stored_answer()
    {
        var sent = new SymptomCommand(Symptom.Cramp) { Id = "a3" };

        Answer answer = Assert.NotNull(new AnswerBook(Stored("answers.json")).Find(sent));

        Assert.True(answer.IsTo(sent));
        Assert.False(answer.IsTo(sent with { Symptom = Symptom.Nausea }));
    }

    [Fact]
    public void The_last_sessions_end_keeps_its_time_and_the_treatment_that_was_still_running()
    {
        SessionEnd end = new PreviousSession(Stored("previous-session.json"), TimeProvider.System).End!;

        Assert.Equal("2026-12-30 09:04:35", $"{end.Time:yyyy-MM-dd HH:mm:ss}");
        Assert.Equal((true, 100), (end.Running!.InTreatment, end.Running.UfRemovedMl));
    }

    [Fact]
    public void A_machines_memory_keeps_the_reading_that_it_has_shown()
    {
        var memory = MachineMemory.Read(File.ReadAllText(Stored("machine.json")));

        Assert.Equal(["090446 135/62/84"], memory.SeenReadings);
        Assert.Equal(1.7614737, memory.ClockBehindS);
    }

    [Fact]
    public void The_count_of_removed_sessions_is_kept() =>
        Assert.Equal(new RemovalCount(1, 1), StateFile.Read(Stored("removed.json"), StateJson.Default.RemovalCount));

    [Fact]
    public void A_checkpoint_keeps_its_place_and_its_low_reading()
    {
        Checkpoint checkpoint = Checkpoint.Parse(File.ReadAllBytes(Stored("checkpoint.json")))!;

        SessionSnapshot open = Assert.Single(checkpoint.Sessions);
        Assert.Equal((7, false, 2), (open.Position.Seq, open.HasEnded, checkpoint.Answers.Count));
        Assert.Equal(80, open.Commands[^1].GetProperty("systolic_mmhg").GetDouble());
    }

    private static string Stored(string name) => Places.Fixture($"chair-state-v1/{name}");
}
