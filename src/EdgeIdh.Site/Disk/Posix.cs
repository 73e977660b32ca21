using System.Runtime.InteropServices;

namespace EdgeIdh.Site.Disk;

/// <summary>The few calls of Linux's C library that .NET does not offer.</summary>
internal static partial class Posix
{
    private const string C = "libc";

    /// <summary>Null where that cannot be told.</summary>
    public static (uint User, uint Group)? OwnerOf(string path)
    {
        // Unlike stat's, statx's record is laid out alike on every processor.
        const int WorkingFolder = -100, UserAndGroup = 0x18, UserAt = 5, GroupAt = 6;
        Span<uint> record = stackalloc uint[64];
        if (!OperatingSystem.IsLinux() || Statx(WorkingFolder, path, 0, UserAndGroup, record) != 0)
            return null;
        return (record[UserAt], record[GroupAt]);
    }

    public static string? OwnerNameOf(string path)
    {
        nint entry = OwnerOf(path) is { } owner ? GetPwUid(owner.User) : 0;
        return entry == 0 ? null : Marshal.PtrToStringUTF8(Marshal.ReadIntPtr(entry));
    }

    /// <summary>Makes a rename in this folder outlast a power cut.</summary>
    public static void FlushFolder(string path)
    {
        int folder = OperatingSystem.IsLinux() ? Open(path, flags: 0) : -1;
        if (folder < 0)
            return;
        _ = Fsync(folder);
        _ = Close(folder);
    }

    /// <summary>How wrong the system's clock may be, by the kernel's account. Null where that cannot be told.</summary>
    public static TimeSpan? LargestClockError()
    {
        const int LargestErrorAt = 2;
        Span<nint> record = stackalloc nint[16];
        if (!OperatingSystem.IsLinux() || NtpGetTime(record) < 0)
            return null;
        return TimeSpan.FromMicroseconds(record[LargestErrorAt]);
    }

    [LibraryImport(C, EntryPoint = "lchown", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int ChangeOwner(string path, uint user, uint group);

    [LibraryImport(C, EntryPoint = "setuid")]
    public static partial int SetUser(uint user);

    [LibraryImport(C, EntryPoint = "setgid")]
    public static partial int SetGroup(uint group);

    /// <summary>Has the kernel end this process after so long, whatever it runs by then. Zero calls that off.</summary>
    [LibraryImport(C, EntryPoint = "alarm")]
    public static partial uint Alarm(uint seconds);

    /// <summary>Returns only if it fails. Each list ends with a null.</summary>
    [LibraryImport(C, EntryPoint = "execve", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    public static partial int Execute(string path, string?[] arguments, string?[] variables);

    [LibraryImport(C, EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint wanted, Span<uint> record);

    [LibraryImport(C, EntryPoint = "ntp_gettimex")]
    private static partial int NtpGetTime(Span<nint> record);

    [LibraryImport(C, EntryPoint = "getpwuid")]
    private static partial nint GetPwUid(uint user);

    [LibraryImport(C, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport(C, EntryPoint = "fsync")]
    private static partial int Fsync(int file);

    [LibraryImport(C, EntryPoint = "close")]
    private static partial int Close(int file);
}
