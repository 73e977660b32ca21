namespace EdgeIdh.Tests.Chair;

/// <summary>The folder of a chair that was killed in a session, with no broker.</summary>
public sealed class StoredFolderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public StoredFolderTests()
    {
        foreach (string path in Directory.GetFiles(Places.Fixture("chair-v1"), "*", SearchOption.AllDirectories))
        {
            string copy = _folder[Path.GetRelativePath(Places.Fixture("chair-v1"), path)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(path, copy);
        }
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Version_1_is_delivered_whole_and_its_session_is_closed()
    {
        using var chair = new ChairBench(new Run(_folder.Root) { AutoStart = false });

        chair.UntilEnd();

        Assert.Equal(Enumerable.Range(1, chair.Numbered.Count), chair.Numbered.Select(row => (int)row["seq"]!));
        Assert.Equal([5, 10], chair.Numbered.Where(row => row["type"] is null).Select(row => (int)row["time_s"]!).Take(2));
        Assert.Equal("started", (string?)chair.Numbered[0]["state"]);
        Assert.DoesNotContain(chair.Numbered, row => (string?)row["type"] == "lost");
        Assert.Null(chair.Until(() => chair.Last(Topic.Info) is { } info && info["session"] is null).Engine.Session);
    }

    [Theory]
    [InlineData("*.outbox", 6, 2)]
    [InlineData("open-session.json", 11, '2')]
    public async Task A_newer_version_is_refused_untouched(string pattern, int versionAt, int version)
    {
        string path = Directory.GetFiles(_folder.Root, pattern, SearchOption.AllDirectories).Single();
        byte[] bytes = File.ReadAllBytes(path);
        bytes[versionAt] = (byte)version;
        File.WriteAllBytes(path, bytes);

        Outcome outcome = await Executable.RunAsync("chair", "--source", "sim:stable", "--data", _folder.Root, "--broker", $"mqtt://127.0.0.1:{Ports.Free()}");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("of version 2", outcome.Error);
        Assert.Equal(bytes, File.ReadAllBytes(path));
    }
}
