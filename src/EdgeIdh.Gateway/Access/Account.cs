using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Access;

public enum AccountKind
{
    User,
    Token,
}

/// <param name="Secret">The hash of its password or token.</param>
internal sealed record Account(string Name, AccountKind Kind, UserRole Role, string Secret)
{
    public static List<Account> ReadAll(Connection db) => db.Query(
        $"select name, kind, role, secret from accounts order by name",
        row => new Account(row.Text(0)!, Names.Find<AccountKind>(row.Text(1)!) ?? AccountKind.Token, Names.Find<UserRole>(row.Text(2)!) ?? UserRole.Viewer, row.Text(3)!));

    /// <summary>A name as it is stored. A tablet's keyboard adds a capital and a space by itself.</summary>
    public static string Normal(string name) => name.Trim().ToLowerInvariant();

    /// <summary>A cookie holds this, so a new password or role ends every sign-in.</summary>
    public string Stamp() => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{Role} {Secret}")), 0, 16);

    public override string ToString() => Name;
}
