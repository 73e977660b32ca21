using System.Security.Cryptography;
using System.Text;

namespace EdgeIdh.Research.Study;

/// <summary>The names under which a session appears in a study's tables.</summary>
internal sealed record SessionKey(string Patient, string Session);

/// <summary>
/// Numbers patients and sessions in an order that only the recordings' contents give. No code, date or file name goes
/// into a pseudonym, so none can be found by trying guesses. Whoever has the same recordings gets the same pseudonyms,
/// and needs no secret for it.
/// </summary>
internal static class Pseudonyms
{
    // Enough to reach past any header, into samples that nobody could guess.
    private const int HashedBytes = 1 << 18;
    private const int TagLength = 4;

    /// <returns>A key for each session, in the order given.</returns>
    public static SessionKey[] Of(IReadOnlyList<(string SignalPath, string Patient)> sessions)
    {
        string[] digests = [.. sessions.Select(session => DigestOf(session.SignalPath))];
        int[] shuffled = [.. Enumerable.Range(0, sessions.Count).OrderBy(i => digests[i], StringComparer.Ordinal)];
        Dictionary<string, int> patientNumbers = [];
        foreach (int i in shuffled)
            patientNumbers.TryAdd(sessions[i].Patient, patientNumbers.Count + 1);

        // Another set of sessions has another tag, so scores that were made for it are refused, never misplaced.
        string whole = string.Concat(shuffled.Select(i => $"{digests[i]} {patientNumbers[sessions[i].Patient]} "));
        string tag = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(whole)))[..TagLength];

        var keys = new SessionKey[sessions.Count];
        foreach ((int place, int i) in shuffled.Index())
            keys[i] = new SessionKey($"p{tag}-{patientNumbers[sessions[i].Patient]:000}", $"s{tag}-{place + 1:0000}");
        return keys;
    }

    private static string DigestOf(string path)
    {
        using FileStream file = File.OpenRead(path);
        byte[] start = new byte[Math.Min(file.Length, HashedBytes)];
        file.ReadExactly(start);
        return Convert.ToHexString(SHA256.HashData(start));
    }
}
