using EdgeIdh.Tests.Recordings;

namespace EdgeIdh.Tests.Commands;

public sealed class FolderCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_bad_file_is_reported_and_the_rest_get_the_results_that_they_would_alone()
    {
        Directory.CreateDirectory(_folder["in/day 2"]);
        File.Copy(Places.Fixture("recording-v1.idh"), _folder["in/day 2/a.idh"]);
        _folder.Write("in/b.edf", SampleFiles.Edf([0, 1]));
        _folder.Write("in/b.cuff.csv", "time_s,bp\n0,130/80\n1,85/50\n");
        _folder.Write("in/b.csv", "ppg\n1\n2\n");
        _folder.Write("in/cut.acq", SampleFiles.Acq(132, bigEndian: true, compressed: false)[..^50]);

        Outcome outcome = await Executable.RunAsync("analyze", _folder["in"], "--out", _folder["in/results"], "--rate", "50");
        await Executable.SucceedAsync("analyze", _folder["in/day 2/a.idh"], "--out", _folder["alone"]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Matches("(?s)cut.acq: the file is cut off.*1 of 4 files", outcome.Error);
        string[] columns = ["file", "status", "results", "lowest_cuff_mmhg", "low_pressure_alarms"];
        var summary = Executable.ReadCsv(_folder["in/results/summary.csv"]);
        Assert.Equal(
            ["b.csv analysed b 85 1", "b.edf analysed b_2 85 1", "cut.acq failed   ", "day 2/a.idh analysed day 2_a 76 1"],
            summary.Select(row => string.Join(' ', columns.Select(column => row[column]))));
        Assert.Equal(File.ReadAllText(_folder["alone/features.csv"]), File.ReadAllText(_folder["in/results/day 2_a/features.csv"]));
        Assert.Equal(3, Directory.GetDirectories(_folder["in/results"]).Length);

        File.Delete(_folder["in/cut.acq"]);
        await Executable.SucceedAsync("analyze", _folder["in"], "--out", _folder["in/results"], "--rate", "50");
        Assert.Equal(3, Executable.ReadCsv(_folder["in/results/summary.csv"]).Count);
    }
}
