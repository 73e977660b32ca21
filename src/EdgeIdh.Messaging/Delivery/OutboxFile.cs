using System.Buffers.Binary;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// One session's numbered messages on disk, as docs/chair.md describes the format. The nth record has <c>seq</c> n.
/// </summary>
internal sealed class OutboxFile(string path)
{
    public const string Extension = ".outbox";

    private const ushort Version = 1;
    private const int VersionAt = 6;
    private const int PublishedAt = 8;
    private const int FinalCountAt = 16;
    private const int HeaderBytes = 24;

    // Where each record starts, and then where the next will. A finished file is indexed only if it is read.
    private List<long>? _offsets;

    public string Path => path;

    private static ReadOnlySpan<byte> Magic => "IDHOUT"u8;

    /// <summary>How many records the file holds, and how many of them the broker had taken when last noted.</summary>
    /// <exception cref="BadInputException">It is of a newer version.</exception>
    public (long Count, long Published) ReadCounts()
    {
        using FileStream file = OpenToRead();
        if (ReadHeader(file) is not { } header)
            return (0, 0);

        ushort version = BinaryPrimitives.ReadUInt16LittleEndian(header.AsSpan(VersionAt));
        if (version > Version)
        {
            throw new BadInputException(
                $"{path}: the outbox is of version {version}, and this EdgeIdh reads up to {Version}. Update EdgeIdh.");
        }

        long finalCount = BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(FinalCountAt));
        long count = finalCount is > 0 and < int.MaxValue ? finalCount : Offsets().Count - 1;
        long published = BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(PublishedAt));
        return (count, Math.Clamp(published, 0, count));
    }

    /// <summary>Writes records after those that are sound, over whatever a tear or a failed write left there.</summary>
    /// <param name="messages">Null stands for one that is lost.</param>
    public void Append(IEnumerable<Message?> messages)
    {
        using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        List<long> offsets = Offsets();
        if (offsets.Count == 1)
            file.Write(NewHeader());

        List<long> ends = [];
        file.Position = offsets[^1];
        foreach (Message? message in messages)
        {
            file.Write(OutboxRecord.Encode(message));
            ends.Add(file.Position);
        }

        file.Flush();
        if (file.Length > file.Position)
            file.SetLength(file.Position);
        lock (offsets)
            offsets.AddRange(ends);
    }

    /// <returns>Null if it is lost or damaged.</returns>
    public Message? Read(long seq)
    {
        List<long> offsets = Offsets();
        using FileStream file = OpenToRead();
        lock (offsets)
        {
            if (seq >= offsets.Count)
                return null;
            file.Position = offsets[(int)seq - 1];
        }

        return OutboxRecord.TryRead(file, out Message? message) ? message : null;
    }

    public void NotePublished(long seq) => WriteHeaderField(PublishedAt, seq, sync: false);

    /// <summary>Puts the file on the disk for good, as nothing will replay its session again.</summary>
    public void Finish(long count)
    {
        // The records are synced first, so that the count never promises more than a power cut would leave.
        WriteHeaderField(FinalCountAt, 0, sync: true);
        WriteHeaderField(FinalCountAt, count, sync: false);
    }

    public void FreeIndex() => _offsets = null;

    private static byte[] NewHeader()
    {
        byte[] header = new byte[HeaderBytes];
        Magic.CopyTo(header);
        BinaryPrimitives.WriteUInt16LittleEndian(header.AsSpan(VersionAt), Version);
        return header;
    }

    /// <returns>Null if it is torn.</returns>
    private static byte[]? ReadHeader(FileStream file)
    {
        byte[] header = new byte[HeaderBytes];
        bool isWhole = file.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) == HeaderBytes;
        return isWhole && header.AsSpan().StartsWith(Magic) ? header : null;
    }

    private FileStream OpenToRead(int bufferBytes = 4096) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferBytes);

    private List<long> Offsets()
    {
        if (_offsets is { } known)
            return known;

        List<long> offsets = [HeaderBytes];
        using FileStream file = OpenToRead(bufferBytes: 1 << 16);
        bool hasHeader = ReadHeader(file) is not null;
        while (hasHeader && OutboxRecord.TryRead(file, out _))
            offsets.Add(file.Position);

        _offsets = offsets;
        return offsets;
    }

    private void WriteHeaderField(int offset, long value, bool sync)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, bytes, offset);
        if (sync)
            RandomAccess.FlushToDisk(file);
    }
}
