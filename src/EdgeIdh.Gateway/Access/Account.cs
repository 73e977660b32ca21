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
/// <param name="Revision">How often it has been changed.</param>
internal sealed record Account(string Name, AccountKind Kind, UserRole Role, string Secret, long Revision = 0)
{
    public static List<Account> ReadAll(Connection db) => AccountTable.All(db).ConvertAll(Of);

    /// <summary>A name as it is stored. A tablet's keyboard adds a capital and a space by itself.</summary>
    public static string Normal(string name) => name.Trim().ToLowerInvariant();

    /// <summary>A sign-in holds this, so any change of the account ends it, even one that is then undone.</summary>
    public string Stamp() =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{Revision} {Role} {Secret}")), 0, 16);

    public override string ToString() => Name;

    // What this version does not know gets the fewest rights.
    private static Account Of(AccountRow row) => new(
        row.Name,
        Names.Find<AccountKind>(row.Kind) ?? AccountKind.Token,
        Names.Find<UserRole>(row.Role) ?? UserRole.Viewer,
        row.Secret,
        row.Revision);
}
