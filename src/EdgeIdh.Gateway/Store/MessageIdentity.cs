using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Tells a repeat of a message from another message under the same number.</summary>
internal static class MessageIdentity
{
    private const string PatientCode = "patient_code";

    public static bool IsRepeat(RawJson stored, RawJson sent)
    {
        if (stored.Utf8.AsSpan().SequenceEqual(sent.Utf8))
            return true;

        SortedDictionary<string, string> before = MembersOf(stored);
        SortedDictionary<string, string> again = MembersOf(sent);

        // An erasure may have blanked the code, and the chair's copy must not bring it back.
        if (before.GetValueOrDefault(PatientCode) == "null")
            again[PatientCode] = "null";
        return before.SequenceEqual(again);
    }

    /// <summary>The same for a message and its repeats. It outlasts an erasure, so no code goes into it.</summary>
    public static string Digest(RawJson payload)
    {
        SortedDictionary<string, string> members = MembersOf(payload);
        members.Remove(PatientCode);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(members))));
    }

    /// <summary>Names and values as they were written, which no content can make unreadable.</summary>
    private static SortedDictionary<string, string> MembersOf(RawJson payload)
    {
        var members = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (JsonProperty member in payload.Parse().EnumerateObject())
            members[Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(member))] = member.Value.GetRawText();

        // A chair that makes a message again from its recording may date it by a clock that has since been set.
        members.Remove("time");
        return members;
    }
}
