using EdgeIdh.Contracts;
using EdgeIdh.Formats.Biopac;
using EdgeIdh.Formats.Edf;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Formats.Wfdb;

namespace EdgeIdh.Formats;

internal enum FileKind
{
    /// <summary>Nothing in its content or its name says; it may be a table.</summary>
    Other,
    Recording,
    Edf,
    Biopac,
    Wfdb,
}

/// <summary>Opens files, with errors that say what to do.</summary>
public static class Files
{
    private const int MarkBytes = 4096;

    /// <summary>How one of our own recordings starts, so that it is never taken for another format.</summary>
    public static ReadOnlySpan<byte> RecordingMark => [0x89, (byte)'I', (byte)'D', (byte)'H', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Chooses the reader by what the file holds, and by its name where that does not say.</summary>
    public static ISignalFile OpenSignals(string path, InputOptions options)
    {
        path = WfdbHeaderFor(path) ?? path;
        FileKind kind = KindOf(path);
        if (options.RateHz is not null && kind != FileKind.Other)
            throw new BadInputException($"{path}: this file states its own rate. Leave out --rate, which is for tables.");

        return kind switch
        {
            FileKind.Edf => Owning(OpenRead(path), stream => new EdfFile(path, stream)),
            FileKind.Biopac => Owning(OpenRead(path), stream => new AcqFile(path, stream)),
            FileKind.Wfdb => WfdbFile.Open(path),
            _ => SignalTable.Open(path, options),
        };
    }

    /// <summary>False for a file in a format that states its own rate.</summary>
    public static bool IsTable(string path) => KindOf(WfdbHeaderFor(path) ?? path) == FileKind.Other;

    /// <exception cref="BadInputException">It is missing, empty, a folder or unreadable.</exception>
    public static FileStream OpenRead(string path) => OpenRead(path, bufferBytes: 1 << 16);

    internal static FileStream OpenRead(string path, int bufferBytes)
    {
        if (Directory.Exists(path))
            throw new BadInputException($"{path}: this is a folder. Name a file in it.");

        FileStream stream;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferBytes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException($"{path}: there is no such file. Check its name and folder.", error);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException)
        {
            throw new BadInputException($"{path}: it cannot be read ({error.Message}). Check its permissions.", error);
        }

        string? problem = !stream.CanSeek ? "this is a pipe or a device. Save its contents to a file first"
            : stream.Length == 0 ? "the file is empty. Export or copy it again"
            : null;
        if (problem is null)
            return stream;

        stream.Dispose();
        throw new BadInputException($"{path}: {problem}.");
    }

    internal static FileKind KindOf(string path)
    {
        byte[] start = FirstBytes(path, MarkBytes);
        return start.AsSpan().StartsWith(RecordingMark) ? FileKind.Recording
            : EdfHeader.IsMarked(start) ? FileKind.Edf
            : AcqHeader.IsMarked(start) ? FileKind.Biopac
            : WfdbHeader.IsMarked(start) ? FileKind.Wfdb
            : KindByName(path) is var named && (named == FileKind.Wfdb || !TextFile.LooksLikeRows(start)) ? named
            : FileKind.Other;
    }

    internal static FileKind KindByName(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".idh" => FileKind.Recording,
        ".edf" or ".bdf" => FileKind.Edf,
        ".acq" => FileKind.Biopac,
        ".hea" => FileKind.Wfdb,
        _ => FileKind.Other,
    };

    internal static byte[] FirstBytes(string path, int most)
    {
        using FileStream stream = OpenRead(path, bufferBytes: 0);
        byte[] start = new byte[Math.Min(most, stream.Length)];
        stream.ReadExactly(start);
        return start;
    }

    /// <summary>The file at a path, or the one whose name differs only in letter case, as after a copy from Windows; else null.</summary>
    internal static string? InAnyCase(string path)
    {
        if (File.Exists(path))
            return path;

        string folder = Path.GetDirectoryName(path) is { Length: > 0 } named ? named : ".", name = Path.GetFileName(path);
        var listing = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        try
        {
            return name.AsSpan().ContainsAny("*?\0") || !Directory.Exists(folder) ? null : Directory.GetFiles(folder, name, listing) is [var only] ? only : null;
        }
        catch (UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Hands a resource to its owner, and closes it if the owner cannot be made.</summary>
    internal static TOwner Owning<T, TOwner>(T resource, Func<T, TOwner> create) where T : IDisposable
    {
        try
        {
            return create(resource);
        }
        catch
        {
            resource.Dispose();
            throw;
        }
    }

    internal static BadInputException CutOff(string path, string part, long expectedBytes, long foundBytes) =>
        new($"{path}: the file is cut off in {part}: {expectedBytes} bytes were expected and {foundBytes} found. Copy or export it again.");

    // WFDB tools name a record without its extension, and people often pick the larger of its two files.
    private static string? WfdbHeaderFor(string path)
    {
        if (!File.Exists(path))
            return Directory.Exists(path) ? null : InAnyCase(path + ".hea");

        bool isSamples = KindOf(path) == FileKind.Other
            && (path.EndsWith(".dat", StringComparison.OrdinalIgnoreCase) || !TextFile.LooksLikeRows(FirstBytes(path, MarkBytes)));
        return isSamples ? InAnyCase(Path.ChangeExtension(path, ".hea")) : null;
    }
}
