using System.Text;

namespace EdgeIdh.Site.Disk;

/// <summary>Files that only their owner can read, and that a power cut leaves old or new, never in part.</summary>
public static class PrivateFiles
{
    internal const UnixFileMode Data = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    internal const UnixFileMode Program = Data | UnixFileMode.UserExecute;

    /// <summary>One that exists is left as it is.</summary>
    public static string MakeFolder(string path)
    {
        if (OperatingSystem.IsWindows() || Directory.Exists(path))
            return Directory.CreateDirectory(path).FullName;

        string made = Directory.CreateDirectory(path, Program).FullName;
        GiveToFoldersOwner(Path.TrimEndingDirectorySeparator(made));
        return made;
    }

    public static void Write(string path, string text) =>
        Write(path, file => file.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, Action<Stream> fill) => Write(path, Data, fill);

    /// <summary>Under <c>sudo</c>, goes on as the folder's owner, so the service can open what is made in it.</summary>
    public static void ActAsOwnerOf(string folder)
    {
        if (OwnerToActFor(folder) is not { } owner)
            return;
        if (Posix.SetGroup(owner.Group) != 0 || Posix.SetUser(owner.User) != 0)
            throw new UnauthorizedAccessException($"{folder}: this process cannot act as its owner");
    }

    internal static void Write(string path, UnixFileMode mode, Action<Stream> fill)
    {
        string draft = $"{path}.new";
        try
        {
            using (FileStream file = Create(draft, mode))
            {
                fill(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }

        Posix.FlushFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    internal static FileStream Create(string path, UnixFileMode mode)
    {
        // Made anew, so that it neither follows a link nor keeps an older file's wider mode.
        File.Delete(path);
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = mode;
        var file = new FileStream(path, options);
        GiveToFoldersOwner(Path.GetFullPath(path));
        return file;
    }

    /// <summary>What root writes into a service's folder is the service's. A card's FAT refuses owners.</summary>
    public static void GiveToFoldersOwner(string path)
    {
        if (OwnerToActFor(Path.GetDirectoryName(path)!) is { } owner)
            _ = Posix.ChangeOwner(path, owner.User, owner.Group);
    }

    /// <summary>Null unless this process is root's, and the folder is another user's.</summary>
    private static (uint User, uint Group)? OwnerToActFor(string folder) =>
        Environment.IsPrivilegedProcess && Posix.OwnerOf(folder) is { User: not 0 } owner ? owner : null;
}
