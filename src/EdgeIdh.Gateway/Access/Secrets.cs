using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using Microsoft.AspNetCore.Identity;
using Microsoft.Extensions.Options;

namespace EdgeIdh.Gateway.Access;

/// <summary>Passwords and tokens, and the forms in which they are stored.</summary>
internal static class Secrets
{
    public const int ShortestPassword = 12;
    public const int LongestPassword = 256;

    // OWASP's figure for PBKDF2 with HMAC-SHA-512.
    private const int Iterations = 210_000;
    private const int FewestDistinctCharacters = 5;
    private const string Advice = "A few unrelated words make a good one.";

    private static readonly PasswordHasher<string> Hasher =
        new(Options.Create(new PasswordHasherOptions { IterationCount = Iterations }));

    private static readonly Lazy<string> DecoyHash = new(() => Hasher.HashPassword("", NewToken()));

    /// <exception cref="BadInputException">It is too easy to guess.</exception>
    public static string HashPassword(string name, string password)
    {
        if (password.Length is < ShortestPassword or > LongestPassword)
            throw new BadInputException($"A password has {ShortestPassword} to {LongestPassword} characters. {Advice}");
        if (password.Distinct().Count() < FewestDistinctCharacters || Account.Normal(password) == name)
            throw new BadInputException($"That password is the user's name, or repeats a few characters. {Advice}");
        return Hasher.HashPassword(name, password);
    }

    /// <summary>It takes as long for a user who does not exist, so the time gives no name away.</summary>
    public static bool IsPasswordOf(Account? user, string password) =>
        Hasher.VerifyHashedPassword("", user?.Secret ?? DecoyHash.Value, password) != PasswordVerificationResult.Failed;

    /// <summary>The prefix lets a scanner find one that was left in a file.</summary>
    public static string NewToken() => $"edgeidh_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";

    /// <summary>A token has too many bits to guess, so a quick hash is enough.</summary>
    public static string HashToken(string token) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));
}
