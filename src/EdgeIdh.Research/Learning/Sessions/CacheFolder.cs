using System.IO.Compression;
using System.Text.RegularExpressions;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>
/// The files of the feature cache: for their owner alone, and bounded in size and age. A user may name a folder that
/// holds other things, so nothing is touched that the cache did not write. A cache that fails only costs time.
/// </summary>
internal sealed partial class CacheFolder
{
    public const long MostBytes = 1_000_000_000;

    public static readonly TimeSpan LongestKept = TimeSpan.FromDays(30);

    private const string Extension = ".features";
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly DirectoryInfo _folder;
    private readonly long _mostBytes;
    private readonly Lock _lock = new();

    // Oldest first, which is the order in which they make room.
    private readonly Queue<(string Path, long Bytes)> _entries = [];
    private long _bytes;

    private CacheFolder(string path, long mostBytes)
    {
        _folder = new DirectoryInfo(path);
        _mostBytes = mostBytes;
    }

    /// <summary>Also deletes what has expired, and what the first format left, which held patients' codes.</summary>
    public static CacheFolder Open(string path, long mostBytes = MostBytes)
    {
        var cache = new CacheFolder(path, mostBytes);
        Attempt(cache.Tidy);
        return cache;
    }

    /// <returns>Null if there is no such entry.</returns>
    public byte[]? Read(string hash)
    {
        byte[]? bytes = null;
        Attempt(() => bytes = File.ReadAllBytes(PathOf(hash)));
        return bytes;
    }

    public void Write(string hash, byte[] bytes) => Attempt(() =>
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = OwnerOnly;

        string partialPath = $"{PathOf(hash)}.{Guid.NewGuid():N}";
        using (var file = new FileStream(partialPath, options))
            file.Write(bytes);
        File.Move(partialPath, PathOf(hash), overwrite: true);
        AddWithinBound(PathOf(hash), bytes.Length);
    });

    /// <summary>An entry, or what a killed run left of one.</summary>
    [GeneratedRegex(@"^[0-9a-f]{64}\.features(\.[0-9a-f]{32})?$")]
    private static partial Regex EntryName();

    [GeneratedRegex(@"^[0-9a-f]{64}(?<partial>\.[0-9a-f]{32})?$")]
    private static partial Regex FirstFormatName();

    private static void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            // The features are worked out again.
        }
    }

    /// <summary>It began with a name, which was empty for a recording, and then the patient's code.</summary>
    private static bool IsOfFirstFormat(FileInfo file)
    {
        Match name = FirstFormatName().Match(file.Name);
        if (!name.Success || name.Groups["partial"].Success)
            return name.Success;

        using var unpacked = new GZipStream(file.OpenRead(), CompressionMode.Decompress);
        byte[] start = new byte[128];
        int length = unpacked.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return length > 0 && (start[0] == 0 || start.AsSpan().IndexOf("simulated-"u8) > 0);
    }

    private string PathOf(string hash) => Path.Combine(_folder.FullName, hash + Extension);

    private void Tidy()
    {
        _folder.Create();
        foreach (FileInfo file in _folder.GetFiles().OrderBy(file => file.LastWriteTimeUtc))
            Attempt(() => KeepOrDelete(file));

        bool isAllOurs = _folder.EnumerateFileSystemInfos().All(each => EntryName().IsMatch(each.Name));
        if (isAllOurs && !OperatingSystem.IsWindows())
            _folder.UnixFileMode = OwnerOnly | UnixFileMode.UserExecute;
    }

    private void KeepOrDelete(FileInfo file)
    {
        bool isEntry = EntryName().IsMatch(file.Name);
        if (isEntry && DateTime.UtcNow - file.LastWriteTimeUtc <= LongestKept)
            AddWithinBound(file.FullName, file.Length);
        else if (isEntry || IsOfFirstFormat(file))
            file.Delete();
    }

    private void AddWithinBound(string path, long bytes)
    {
        lock (_lock)
        {
            _entries.Enqueue((path, bytes));
            _bytes += bytes;
            while (_bytes > _mostBytes)
            {
                (string oldestPath, long oldestBytes) = _entries.Dequeue();
                _bytes -= oldestBytes;
                File.Delete(oldestPath);
            }
        }
    }
}
