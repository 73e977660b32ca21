namespace EdgeIdh.Tests.Commands;

public sealed class AnalyzeExecutableTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("kind", "long")]
    public async Task The_smaller_executable_takes_over_and_writes_what_the_whole_one_does()
    {
        const string Why = "Only a build that is compiled ahead of time has edgeidh-analyze. Run: tests/run.sh --all";
        Assert.SkipWhen(Executable.Command is not [_], Why);
        File.Copy(Executable.Command[0], _folder["edgeidh"]);
        async Task<bool> IsTakenOverAsync(string program, string results)
        {
            string[] analysis = [program, "analyze", Places.Fixture("recording-v1.idh"), "--out", _folder[results]];
            using var run = Executable.Of(["strace", "-z", "-e", "trace=execve", .. analysis]);
            Outcome outcome = await run.WaitAsync();
            Assert.Equal(0, outcome.ExitCode);
            return outcome.Error.Contains("/edgeidh-analyze\"");
        }

        Assert.True(await IsTakenOverAsync(Executable.Command[0], "smaller"));
        Assert.False(await IsTakenOverAsync(_folder["edgeidh"], "whole"));
        Assert.All(["features.csv", "beats.csv", "alarms.csv", "report.html"], name =>
            Assert.Equal(File.ReadAllText(_folder[$"whole/{name}"]), File.ReadAllText(_folder[$"smaller/{name}"])));
    }
}
