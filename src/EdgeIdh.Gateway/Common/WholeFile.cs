using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Gateway.Common;

/// <summary>
/// A new file that only its owner can read. It has no name until it is whole, so neither a kill nor a power cut leaves
/// a part of it. Where a file system has no nameless files, such as FAT, the next try removes what was left.
/// </summary>
internal sealed partial class WholeFile : IDisposable
{
    private const string Libc = "libc";
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    // From Linux's fcntl.h.
    private const int ReadOnly = 0;
    private const int ReadWrite = 2;
    private const int CloseOnExec = 0x80000;
    private const int WorkingFolder = -100;
    private const int FollowLink = 0x400;

    private readonly string _path;
    private readonly string _folder;
    private readonly FileStream _stream;
    private readonly string? _draftPath;

    public WholeFile(string path)
    {
        _path = Path.GetFullPath(path);
        _folder = Path.GetDirectoryName(_path)!;
        RemoveDrafts();
        if (TryOpen(_folder, Nameless | ReadWrite) is { } handle)
        {
            _stream = new FileStream(handle, FileAccess.ReadWrite);
            return;
        }

        _draftPath = DraftPathFor(_path);
        _stream = File.Open(_draftPath, PrivateOptions(FileMode.CreateNew));
    }

    public Stream Stream => _stream;

    /// <summary><c>O_TMPFILE</c>, which includes <c>O_DIRECTORY</c>, whose bit differs between processors.</summary>
    private static int Nameless =>
        RuntimeInformation.ProcessArchitecture is Architecture.Arm or Architecture.Arm64 ? 0x404000 : 0x410000;

    /// <summary>Gives it its name, for good.</summary>
    /// <exception cref="IOException">The name is taken, or the disk failed.</exception>
    public void Commit()
    {
        _stream.Flush(flushToDisk: true);
        if (_draftPath is null)
            Link();
        else
            File.Move(_draftPath, _path);

        using SafeFileHandle? folder = TryOpen(_folder, ReadOnly);
        if (folder is not null)
            RandomAccess.FlushToDisk(folder);
    }

    public void Dispose()
    {
        if (_draftPath is not null)
            File.Delete(_draftPath);
        _stream.Dispose();
    }

    public static string DraftPathFor(string path) => $"{path}.{Guid.NewGuid():N}.partial";

    public static FileStreamOptions PrivateOptions(FileMode mode)
    {
        var options = new FileStreamOptions
        {
            Mode = mode,
            Access = FileAccess.ReadWrite,
            Share = FileShare.ReadWrite | FileShare.Delete,
        };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = OwnerOnly;
        return options;
    }

    private static SafeFileHandle? TryOpen(string path, int flags)
    {
        int file = OperatingSystem.IsLinux() ? Open(path, flags | CloseOnExec, (int)OwnerOnly) : -1;
        return file < 0 ? null : new SafeFileHandle(file, ownsHandle: true);
    }

    [LibraryImport(Libc, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags, int mode);

    [LibraryImport(Libc, EntryPoint = "linkat", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int LinkAt(int fromFolder, string from, int toFolder, string to, int flags);

    [GeneratedRegex(@"^\.[0-9a-f]{32}\.partial(-journal)?$")]
    private static partial Regex DraftSuffix();

    private void Link()
    {
        string self = $"/proc/self/fd/{_stream.SafeFileHandle.DangerousGetHandle()}";
        if (LinkAt(WorkingFolder, self, WorkingFolder, _path, FollowLink) != 0)
            throw new IOException($"{_path}: it cannot be written ({Marshal.GetLastPInvokeErrorMessage()})");
    }

    private void RemoveDrafts()
    {
        foreach (string file in Directory.GetFiles(_folder))
        {
            if (file.StartsWith(_path, StringComparison.Ordinal) && DraftSuffix().IsMatch(file[_path.Length..]))
                File.Delete(file);
        }
    }
}
