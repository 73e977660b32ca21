namespace EdgeIdh.Gateway.Store;

/// <param name="Revision">How often it has been changed.</param>
internal sealed record AccountRow(string Name, string Kind, string Role, string Secret, long Revision);

/// <summary>The table <c>accounts</c>.</summary>
internal static class AccountTable
{
    public static List<AccountRow> All(Connection db) => db.Query(
        $"select name, kind, role, secret, revision from accounts order by name",
        row => new AccountRow(
            row.Text("name"), row.Text("kind"), row.Text("role"), row.Text("secret"), row.Whole("revision")));

    public static int Add(Connection db, string name, string kind, string role, string secret) =>
        db.Execute($"insert into accounts (name, kind, role, secret) values ({name}, {kind}, {role}, {secret})");

    public static int SetSecret(Connection db, string name, string secret) =>
        db.Execute($"update accounts set secret = {secret}, revision = revision + 1 where name = {name}");

    public static int SetRole(Connection db, string name, string role) => db.Execute(
        $"update accounts set role = {role}, revision = revision + 1 where name = {name} and role <> {role}");

    public static int Remove(Connection db, string name) => db.Execute($"delete from accounts where name = {name}");
}
