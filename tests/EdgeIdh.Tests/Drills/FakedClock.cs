namespace EdgeIdh.Tests.Drills;

/// <summary>The wall clock of one process, which libfaketime lets a drill step while the process runs.</summary>
internal sealed class FakedClock
{
    private static readonly string? Library = Directory.GetDirectories("/usr/lib", "*-linux-gnu")
        .Select(folder => Path.Combine(folder, "faketime", "libfaketimeMT.so.1"))
        .FirstOrDefault(File.Exists);

    private readonly string _path;

    public FakedClock(string path)
    {
        _path = path;
        StepTo(TimeSpan.Zero);
    }

    public static bool IsAvailable => Library is not null;

    public TimeSpan Offset { get; private set; }

    /// <summary>For the process's environment. Its monotonic clock is left alone, as a real step leaves it.</summary>
    public (string Name, string Value)[] Variables => Library is null ? [] :
    [
        ("LD_PRELOAD", Library),
        ("FAKETIME_TIMESTAMP_FILE", _path),
        ("FAKETIME_CACHE_DURATION", "1"),
        ("FAKETIME_DONT_FAKE_MONOTONIC", "1"),
        ("FAKETIME_FORCE_MONOTONIC_FIX", "0"),
        ("NO_FAKE_STAT", "1"),
    ];

    public void StepTo(TimeSpan offset)
    {
        Offset = offset;
        File.WriteAllText($"{_path}.new", $"{offset.TotalSeconds:+0;-0}\n");
        File.Move($"{_path}.new", _path, overwrite: true);
    }
}
