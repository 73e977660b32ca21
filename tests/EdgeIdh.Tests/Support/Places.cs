namespace EdgeIdh.Tests.Support;

internal static class Places
{
    public static string Repository { get; } = FindRepository();

    public static string Fixture(string name) => Path.Combine(Repository, "tests", "fixtures", name);

    /// <summary>A file of public recordings. The test skips without it, so ask before checking anything.</summary>
    public static string PublicData(string name)
    {
        string set = name.Split('/')[0];
        return Data(name, $"The public recordings {set} are not here. To get them, run: tests/fetch-data.sh {set}");
    }

    /// <summary>The real cuff readings that the cuff model was fitted to. The test skips without them.</summary>
    public static string RealCuffTable() => UnpublishedData("hemobp/cuff_sessions.csv");

    /// <summary>An extract that no publisher has in this form. The test skips without it.</summary>
    public static string UnpublishedData(string name) =>
        Data(name, $"The extract {name} is not here, and tests/fetch-data.sh cannot get it. See docs/contributing.md.");

    private static string Data(string name, string whySkipped)
    {
        string folder = Environment.GetEnvironmentVariable("PUBLIC_DATA") ?? Path.Combine(Repository, "../shared/data");
        string path = Path.GetFullPath(Path.Combine(folder, name));
        Assert.SkipUnless(Path.Exists(path), whySkipped);
        return path;
    }

    private static string FindRepository()
    {
        string folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "EdgeIdh.sln")))
            folder = Path.GetDirectoryName(folder)!;
        return folder;
    }
}

internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("edgeidh-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
