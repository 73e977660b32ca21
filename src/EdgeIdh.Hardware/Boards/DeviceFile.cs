using System.Device.I2c;
using System.Device.Spi;
using System.Runtime.InteropServices;
using EdgeIdh.Contracts;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Hardware.Boards;

/// <summary>Files under <c>/dev</c>: their names, why one cannot be used, and reads that never wait.</summary>
internal static partial class DeviceFile
{
    private const int ReadAndWrite = 6, ReadOnlyWithoutWaiting = 0x800, CloseOnExec = 0x80000;
    private const int Interrupted = 4, TryAgain = 11;

    public static string Of(SpiConnectionSettings spi) => $"/dev/spidev{spi.BusId}.{spi.ChipSelectLine}";

    public static string Of(I2cConnectionSettings i2c) => $"/dev/i2c-{i2c.BusId}";

    /// <param name="group">The group that Raspberry Pi OS gives the file to; null if it gives it to none.</param>
    /// <param name="ifMissing">The remedy for there being no such file.</param>
    public static void Require(string path, string? group, string ifMissing)
    {
        if (!File.Exists(path))
            throw new BadInputException($"{path}: there is no such device. {ifMissing}");
        if (Access(path, ReadAndWrite) == 0)
            return;

        string remedy = group is null
            ? "Add a udev rule that gives it to one of the user's groups"
            : $"Run 'sudo usermod -aG {group} {Environment.UserName}', and sign in again";
        throw new BadInputException($"{path}: this user may not use it. {remedy}.");
    }

    public static SafeFileHandle OpenWithoutWaiting(string path)
    {
        int descriptor = Open(path, ReadOnlyWithoutWaiting | CloseOnExec);
        if (descriptor < 0)
            throw new IOException($"{path} cannot be opened: {Marshal.GetLastPInvokeErrorMessage()}");
        return new SafeFileHandle(descriptor, ownsHandle: true);
    }

    /// <returns>The bytes read, which is none if none are ready.</returns>
    public static int ReadWhatIsThere(SafeFileHandle file, Span<byte> buffer)
    {
        nint count = Read(file, buffer, buffer.Length);
        if (count >= 0)
            return (int)count;
        if (Marshal.GetLastPInvokeError() is TryAgain or Interrupted)
            return 0;
        throw new IOException(Marshal.GetLastPInvokeErrorMessage());
    }

    [LibraryImport("libc", EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(SafeFileHandle file, Span<byte> buffer, nint count);
}
