using System.Buffers.Binary;
using System.Security.Cryptography;

namespace EdgeIdh.Messaging.Uploads;

/// <summary>
/// Encrypts one upload's pieces, so that whoever else subscribes to all of a broker's topics gets no waveform. The two
/// ends agree on a key by ECDH, which needs no setting. It does not prove who they are: the broker's rights do that.
/// </summary>
public sealed class PieceSeal : IDisposable
{
    public const int AddedBytes = NonceBytes + TagBytes;

    private const int NonceBytes = 12;
    private const int TagBytes = 16;

    private readonly ECDiffieHellman _own = ECDiffieHellman.Create(ECCurve.NamedCurves.nistP256);
    private AesGcm? _cipher;

    /// <summary>What the other end needs.</summary>
    public byte[] PublicKey => _own.ExportSubjectPublicKeyInfo();

    /// <summary>Call it once, before any piece.</summary>
    /// <returns>False if that is no key of this kind.</returns>
    public bool TryAgreeWith(byte[] otherPublicKey)
    {
        try
        {
            using var other = ECDiffieHellman.Create();
            other.ImportSubjectPublicKeyInfo(otherPublicKey, out _);
            using ECDiffieHellmanPublicKey otherKey = other.PublicKey;
            _cipher = new AesGcm(_own.DeriveKeyFromHash(otherKey, HashAlgorithmName.SHA256), TagBytes);
            return true;
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or NotSupportedException)
        {
            return false;
        }
    }

    /// <returns>A nonce, a tag, and the encrypted bytes.</returns>
    public byte[] Seal(ReadOnlySpan<byte> bytes, long offset)
    {
        byte[] data = new byte[AddedBytes + bytes.Length];
        Span<byte> nonce = data.AsSpan(..NonceBytes);
        RandomNumberGenerator.Fill(nonce);
        _cipher!.Encrypt(nonce, bytes, data.AsSpan(AddedBytes), data.AsSpan(NonceBytes, TagBytes), Place(offset));
        return data;
    }

    /// <returns>Null if it was changed, or sealed for another offset or upload.</returns>
    public byte[]? Open(ReadOnlySpan<byte> data, long offset)
    {
        try
        {
            byte[] bytes = new byte[data.Length - AddedBytes];
            ReadOnlySpan<byte> tag = data[NonceBytes..AddedBytes];
            _cipher!.Decrypt(data[..NonceBytes], data[AddedBytes..], tag, bytes, Place(offset));
            return bytes;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        _cipher?.Dispose();
        _own.Dispose();
    }

    private static byte[] Place(long offset)
    {
        byte[] place = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(place, offset);
        return place;
    }
}
