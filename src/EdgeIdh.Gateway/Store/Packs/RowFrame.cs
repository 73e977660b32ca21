using System.Buffers;
using System.Text;
using System.Text.Json;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// A row's frame is its JSON with a mark in place of each member's value. It keeps the names, their order and any
/// spaces, and is nearly always the same as the last row's.
/// </summary>
internal sealed class RowFrame
{
    /// <summary>Four times what a chair sends. Any further values stay in the frame.</summary>
    private const int MostValues = 256;

    // JSON never has this byte.
    private const byte Mark = 1;

    private readonly ArrayBufferWriter<byte> _frame = new();
    private readonly List<ReadOnlyMemory<byte>> _values = [];

    /// <summary>Of the row that was last split. Rows that have the same one share its bytes.</summary>
    public byte[] Frame { get; private set; } = [];

    /// <summary>Of the row that was last split.</summary>
    public IReadOnlyList<ReadOnlyMemory<byte>> Values => _values;

    public void Split(byte[] row)
    {
        _frame.ResetWrittenCount();
        _values.Clear();
        var json = new Utf8JsonReader(row);
        int taken = 0;
        json.Read();
        while (_values.Count < MostValues && json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            json.Read();
            int start = (int)json.TokenStartIndex;
            json.Skip();
            _frame.Write(row.AsSpan(taken..start));
            _frame.Write([Mark]);
            taken = (int)json.BytesConsumed;
            _values.Add(row.AsMemory(start..taken));
        }

        _frame.Write(row.AsSpan(taken));
        if (!_frame.WrittenSpan.SequenceEqual(Frame))
            Frame = _frame.WrittenSpan.ToArray();
    }

    /// <summary>Writes the frame, with the row's cell of the next column in place of each mark.</summary>
    public static void Fill(
        ReadOnlySpan<byte> frame, ReadOnlySpan<PackColumn> columns, int row, ArrayBufferWriter<byte> target)
    {
        int filled = 0;
        foreach (Range piece in frame.Split(Mark))
        {
            target.Write(frame[piece]);
            if (piece.End.Value < frame.Length)
                columns[filled++].WriteCell(row, target);
        }
    }

    /// <summary>The name before each mark.</summary>
    public static IEnumerable<string> Names(ReadOnlySpan<byte> frame) =>
        Encoding.UTF8.GetString(frame).Split((char)Mark).SkipLast(1).Select(piece => piece.Split('"')[1]);
}
