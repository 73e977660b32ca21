using System.IO.Compression;
using System.Runtime.Versioning;
using System.Text;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Formats;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Tests.Reports;

namespace EdgeIdh.Tests.Learning;

[UnsupportedOSPlatform("windows")]
public sealed class FeatureCacheTests : IDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly TempFolder _folder = new();

    public FeatureCacheTests() => Directory.CreateDirectory(Cache);

    private string Cache => _folder["cache"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void It_holds_no_code_is_for_its_owner_alone_and_a_second_run_still_knows_whose_each_session_is()
    {
        (int, Command) reading = (0, new CuffCommand(140, 80));
        NursedRecording.Write(_folder["ward/a.idh"], 5, (0, new StartCommand("SECRET-1")), reading);
        NursedRecording.Write(
            _folder["ward/b.idh"], 5, (0, new StartCommand("SECRET-2")), reading, (2, new CorrectPatientCommand("SECRET-3")));
        var request = new CorpusRequest(_folder["ward"], null, new InputOptions(), settings => settings, Cache);
        string[] Patients() =>
            [.. Corpus.Load(request, null, TestContext.Current.CancellationToken).Select(session => session.Patient)];

        Assert.Equal(["SECRET-1", "SECRET-3"], Patients());
        Assert.Equal(["SECRET-1", "SECRET-3"], Patients());

        string entry = Assert.Single(Directory.GetFiles(Cache));
        using var text = new StreamReader(new GZipStream(File.OpenRead(entry), CompressionMode.Decompress), Encoding.Latin1);
        Assert.DoesNotContain("SECRET", text.ReadToEnd());
        Assert.Equal(OwnerOnly, File.GetUnixFileMode(entry));
        Assert.Equal(OwnerOnly | UnixFileMode.UserExecute, File.GetUnixFileMode(Cache));
    }

    [Fact]
    public void The_oldest_entries_make_room_and_none_outlives_its_time()
    {
        var cache = CacheFolder.Open(Cache, mostBytes: 250);
        foreach (char digit in "123")
            cache.Write(Hash(digit), new byte[100]);
        Assert.Equal("23", FirstLetters());

        DateTime expired = DateTime.UtcNow - CacheFolder.LongestKept - TimeSpan.FromHours(1);
        File.SetLastWriteTimeUtc(Directory.GetFiles(Cache, "3*").Single(), expired);
        CacheFolder.Open(Cache);
        Assert.Equal("2", FirstLetters());
    }

    [Fact]
    public void What_the_first_format_left_is_deleted_and_nothing_else()
    {
        WritePacked(Hash('1'), "", "P-17");
        WritePacked(Hash('2'), "stable-1", "simulated-1");
        WritePacked($"{Hash('3')}.{Guid.NewGuid():N}", "", "P-18");
        WritePacked(Hash('4'), "Another program's", "packed file");
        File.WriteAllText(Path.Combine(Cache, Hash('5')), "Another program's plain file");
        File.WriteAllText(Path.Combine(Cache, "notes.txt"), "A user's");

        CacheFolder.Open(Cache);

        Assert.Equal("45n", FirstLetters());
    }

    private static string Hash(char digit) => new(digit, 64);

    private string FirstLetters() =>
        string.Concat(Directory.GetFiles(Cache).Select(path => Path.GetFileName(path)[0]).Order());

    private void WritePacked(string fileName, string name, string patient)
    {
        using FileStream file = File.Create(Path.Combine(Cache, fileName));
        using var writer = new BinaryWriter(new GZipStream(file, CompressionLevel.Fastest));
        writer.Write(name);
        writer.Write(patient);
        writer.Write(new byte[21]);
    }
}
