using EdgeIdh.Contracts;

namespace EdgeIdh.Site.Identities;

/// <summary>What a file holds, read again when it changes. If that fails, the last good reading stands.</summary>
internal sealed class ReloadingFile<T>(string path, Func<T> read)
{
    private readonly Lock _lock = new();
    private (DateTime Written, long Length) _seen = Look(path);
    private T _value = read();

    public T Value
    {
        get
        {
            lock (_lock)
            {
                try
                {
                    (DateTime, long) stamp = Look(path);
                    if (stamp != _seen)
                    {
                        _value = read();
                        _seen = stamp;
                    }
                }
                catch (BadInputException)
                {
                    // It may be half copied. It is tried again at the next use.
                }

                return _value;
            }
        }
    }

    private static (DateTime, long) Look(string path) =>
        new FileInfo(path) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : default;
}
