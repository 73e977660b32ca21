using EdgeIdh.Contracts;

namespace EdgeIdh.Research;

/// <summary>
/// Files that appear together or not at all. Each is written under a hidden name and takes its own at
/// <see cref="Commit"/>; without that, disposing leaves the folder as it was found.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly string _path;
    private readonly string[] _inputs;
    private readonly List<string> _createdFolders = [];
    private readonly List<(FileStream Stream, string FinalPath)> _files = [];

    /// <param name="inputs">Files that must not be overwritten.</param>
    public OutputFolder(string path, params string?[] inputs)
    {
        try
        {
            _path = Path.GetFullPath(path);
            _inputs = [.. inputs.OfType<string>().Select(Path.GetFullPath)];
            string? folder = _path;
            while (folder is not null && !Directory.Exists(folder))
            {
                _createdFolders.Add(folder);
                folder = Path.GetDirectoryName(folder);
            }

            Directory.CreateDirectory(_path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unwritable(path, error);
        }
    }

    public Stream Create(string name)
    {
        string finalPath = Path.Combine(_path, name);
        if (_inputs.Contains(finalPath) || Directory.Exists(finalPath))
        {
            throw new BadInputException(
                $"{finalPath}: this is an input or a folder, and a result of that name would replace it. "
                + "Give --out another folder.");
        }

        try
        {
            string partialPath = Path.Combine(_path, $".{name}.{Environment.ProcessId}.partial");
            var stream = new FileStream(partialPath, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
            _files.Add((stream, finalPath));
            return stream;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(_path, error);
        }
    }

    public void Commit()
    {
        foreach ((FileStream stream, string finalPath) in _files)
        {
            stream.Dispose();
            File.Move(stream.Name, finalPath, overwrite: true);
        }

        _files.Clear();
        _createdFolders.Clear();
    }

    public void Dispose()
    {
        foreach ((FileStream stream, _) in _files)
        {
            stream.Dispose();
            File.Delete(stream.Name);
        }

        foreach (string folder in _createdFolders.Where(IsEmptyFolder))
            Directory.Delete(folder);
    }

    private static bool IsEmptyFolder(string path) =>
        Directory.Exists(path) && !Directory.EnumerateFileSystemEntries(path).Any();

    private static BadInputException Unwritable(string path, Exception cause) => new(
        $"{path}: results cannot be written there ({cause.Message}). Give --out a folder that you may write to.",
        cause);
}
