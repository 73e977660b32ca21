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

/// <summary>Chooses a file's reader by what the file holds, and by its name where that does not say.</summary>
public static class SignalFiles
{
    private const int MarkBytes = 4096;

    /// <summary>How one of our own recordings starts, so that it is never taken for another format.</summary>
    public static ReadOnlySpan<byte> RecordingMark => [0x89, (byte)'I', (byte)'D', (byte)'H', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <param name="openRecording">Opens one of our own recordings, whose reader needs the monitor's types.</param>
    public static ISignalFile Open(string path, InputOptions options, Func<string, ISignalFile> openRecording)
    {
        path = WfdbHeaderFor(path) ?? path;
        FileKind kind = KindOf(path);
        if (options.RateHz is not null && kind != FileKind.Other)
            throw new BadInputException($"{path}: it states its own rate. Leave out --rate, which is for tables.");

        return kind switch
        {
            FileKind.Recording => openRecording(path),
            FileKind.Edf => Files.Owning(Files.OpenRead(path), stream => new EdfFile(path, stream)),
            FileKind.Biopac => Files.Owning(Files.OpenRead(path), stream => new AcqFile(path, stream)),
            FileKind.Wfdb => WfdbFile.Open(path),
            _ => SignalTable.Open(path, options),
        };
    }

    /// <summary>Another pass over a file that is open, without finding a table's rate again.</summary>
    public static ISignalFile Reopen(ISignalFile file, Func<ISignalFile> open) =>
        file is SignalTable table ? table.Reopen() : open();

    /// <summary>False for a file in a format that states its own rate.</summary>
    public static bool IsTable(string path) => KindOf(WfdbHeaderFor(path) ?? path) == FileKind.Other;

    internal static FileKind KindOf(string path)
    {
        byte[] start = Files.FirstBytes(path, MarkBytes);
        if (start.AsSpan().StartsWith(RecordingMark))
            return FileKind.Recording;
        if (EdfHeader.IsMarked(start))
            return FileKind.Edf;
        if (AcqHeader.IsMarked(start))
            return FileKind.Biopac;
        if (WfdbHeader.IsMarked(start))
            return FileKind.Wfdb;

        // Rows of text under a binary format's name are a table that was misnamed.
        FileKind named = KindByName(path);
        return named != FileKind.Wfdb && TextFile.LooksLikeRows(start) ? FileKind.Other : named;
    }

    internal static FileKind KindByName(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".idh" => FileKind.Recording,
        ".edf" or ".bdf" => FileKind.Edf,
        ".acq" => FileKind.Biopac,
        ".hea" => FileKind.Wfdb,
        _ => FileKind.Other,
    };

    // WFDB tools name a record without its extension, and people often pick the larger of its two files.
    private static string? WfdbHeaderFor(string path)
    {
        if (!File.Exists(path))
            return Directory.Exists(path) ? null : Files.InAnyCase(path + ".hea");
        if (KindOf(path) != FileKind.Other)
            return null;

        bool holdsSamples = path.EndsWith(".dat", StringComparison.OrdinalIgnoreCase)
            || !TextFile.LooksLikeRows(Files.FirstBytes(path, MarkBytes));
        return holdsSamples ? Files.InAnyCase(Path.ChangeExtension(path, ".hea")) : null;
    }
}
