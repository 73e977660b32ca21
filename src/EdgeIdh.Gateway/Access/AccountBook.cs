using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Gateway.Access;

/// <summary>Changes a gateway's accounts, whether or not it is running. Each change is logged with it, or not made.</summary>
public sealed class AccountBook : IDisposable
{
    private const int LongestName = 64;

    private readonly Database _database;
    private readonly string _by;
    private readonly TimeProvider _time;

    private AccountBook(Database database, string by, TimeProvider time) => (_database, _by, _time) = (database, by, time);

    /// <summary>Where the accounts are, with no password in it.</summary>
    public string Store => _database.Name;

    /// <param name="by">Who is making the changes.</param>
    /// <exception cref="BadInputException">The store cannot be used.</exception>
    public static async Task<AccountBook> OpenAsync(GatewaySettings settings, string by, TimeProvider time)
    {
        var book = new AccountBook(Database.For(settings, NullLogger.Instance), by, time);
        await book._database.OpenAsync();
        return book;
    }

    public IReadOnlyList<(string Name, AccountKind Kind, UserRole Role)> List() => [.. Use(Account.ReadAll).Select(account => (account.Name, account.Kind, account.Role))];

    /// <param name="password">Asked for only once the name is known to be good.</param>
    public void AddUser(string name, UserRole role, Func<string> password)
    {
        name = Unused(name);
        Add(new Account(name, AccountKind.User, role, Secrets.HashPassword(name, password())));
    }

    /// <returns>The token, which cannot be had again.</returns>
    public string AddToken(string name, UserRole role)
    {
        string token = Secrets.NewToken();
        Add(new Account(Unused(name), AccountKind.Token, role, Secrets.HashToken(token)));
        return token;
    }

    public void SetPassword(string name, Func<string> password)
    {
        Account account = Find(name);
        string secret = account.Kind == AccountKind.User
            ? Secrets.HashPassword(account.Name, password())
            : throw new BadInputException($"{account}: this is a token, which has no password. Remove it, and make another.");
        Change($"set the password of {account}", $"update accounts set secret = {secret} where name = {account.Name}");
    }

    public void SetRole(string name, UserRole role)
    {
        Account account = Find(name);
        Change($"set the role of {account} to {role.Name()}", $"update accounts set role = {role.Name()} where name = {account.Name}");
    }

    public void Remove(string name)
    {
        Account account = Find(name);
        Change($"removed {account}", $"delete from accounts where name = {account.Name}");
    }

    public void Dispose() => _database.Dispose();

    private void Add(Account account) => Change(
        $"added the {account.Kind.Name()} {account} as {account.Role.Name()}",
        $"insert into accounts (name, kind, role, secret) values ({account.Name}, {account.Kind.Name()}, {account.Role.Name()}, {account.Secret})");

    private string Unused(string given)
    {
        string name = Account.Normal(given);
        if (name.Length is 0 or > LongestName || !name.All(c => char.IsLetterOrDigit(c) || c is '.' or '-' or '_' or '@'))
            throw new BadInputException($"\"{given}\" cannot be an account's name. Use 1 to {LongestName} letters, digits and the signs . - _ @.");
        if (name is "button" or "anonymous")
            throw new BadInputException($"\"{name}\" has a meaning of its own in the alarm log. Choose another name.");
        return Use(Account.ReadAll).Exists(account => account.Name == name) ? throw new BadInputException($"{name}: there is such an account already. Change it, or choose another name.") : name;
    }

    private Account Find(string name) =>
        Use(Account.ReadAll).Find(account => account.Name == Account.Normal(name)) ?? throw new BadInputException($"{name}: there is no such account in {Store}. 'edgeidh users list' shows the names.");

    private void Change(string action, Sql sql) => Use(db =>
    {
        new ActionEntry(0, _time.GetUtcNow(), _by, null, action, ActionEntry.Done).Store(db);
        return db.Execute(sql);
    });

    private T Use<T>(Func<Connection, T> work)
    {
        try
        {
            return _database.Write(work);
        }
        catch (StoreDownException error)
        {
            throw new IOException($"{Store}: the store is down ({error.Message.TrimEnd('.')}), and no account was changed", error);
        }
    }
}
