namespace EdgeIdh.Gateway.Store;

/// <summary>A row of features in a pack.</summary>
/// <param name="Payload">Writes the row out, which is left until somebody wants it.</param>
internal sealed record PackedRow(long Seq, Func<byte[]> Payload)
{
    public bool IsSameAs(PackedRow other) => Seq == other.Seq && Payload().AsSpan().SequenceEqual(other.Payload());
}

/// <summary>The version of a pack's bytes. Each is stored by its number, and stays readable for good.</summary>
internal enum PackEncoding
{
    /// <summary>A <see cref="LinePack"/>, as release 0.1.0 wrote them.</summary>
    Lines = 1,

    /// <summary>A <see cref="ColumnPack"/>.</summary>
    Columns = 2,
}
