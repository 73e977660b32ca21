using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Access;

/// <summary>
/// Changes a gateway's accounts, whether or not it is running. Each change is logged with it, or not made.
/// </summary>
public sealed class AccountBook : IDisposable
{
    private const int LongestName = 64;

    private readonly Database _database;
    private readonly string _by;
    private readonly TimeProvider _time;

    private AccountBook(Database database, string by, TimeProvider time)
    {
        _database = database;
        _by = by;
        _time = time;
    }

    /// <summary>Where the accounts are, with no password in it.</summary>
    public string Store => _database.Name;

    /// <inheritdoc cref="Database.IsNew"/>
    public bool IsStoreNew => _database.IsNew;

    /// <param name="by">Who is making the changes.</param>
    /// <param name="mayMakeStore">False to refuse a place with no store.</param>
    /// <exception cref="BadInputException">The store cannot be used.</exception>
    public static async Task<AccountBook> OpenAsync(
        GatewaySettings settings, string by, TimeProvider time, bool mayMakeStore = false) =>
        new(await Database.OpenForCommandAsync(settings, mayMakeStore), by, time);

    public IReadOnlyList<(string Name, AccountKind Kind, UserRole Role)> List() =>
        Use(Account.ReadAll).ConvertAll(account => (account.Name, account.Kind, account.Role));

    /// <param name="password">Asked for only once the name is known to be good.</param>
    public void AddUser(string name, UserRole role, Func<string> password)
    {
        string unused = CheckUnused(name);
        Add(new Account(unused, AccountKind.User, role, Secrets.HashPassword(unused, password())));
    }

    /// <returns>The token, which cannot be had again.</returns>
    public string AddToken(string name, UserRole role)
    {
        string token = Secrets.NewToken();
        Add(new Account(CheckUnused(name), AccountKind.Token, role, Secrets.HashToken(token)));
        return token;
    }

    public void SetPassword(string name, Func<string> password)
    {
        Account account = Get(name);
        if (account.Kind != AccountKind.User)
        {
            throw new BadInputException(
                $"{account}: this is a token, which has no password. Remove it, and make another.");
        }

        string secret = Secrets.HashPassword(account.Name, password());
        Change($"set the password of {account}", db => AccountTable.SetSecret(db, account.Name, secret));
    }

    public void SetRole(string name, UserRole role)
    {
        Account account = Get(name);
        Change(
            $"set the role of {account} to {role.Name()}", db => AccountTable.SetRole(db, account.Name, role.Name()));
    }

    public void Remove(string name)
    {
        Account account = Get(name);
        Change($"removed {account}", db => AccountTable.Remove(db, account.Name));
    }

    public void Dispose() => _database.Dispose();

    private void Add(Account account) => Change(
        $"added the {account.Kind.Name()} {account} as {account.Role.Name()}",
        db => AccountTable.Add(db, account.Name, account.Kind.Name(), account.Role.Name(), account.Secret));

    /// <returns>The name as it is stored.</returns>
    private string CheckUnused(string given)
    {
        string name = Account.Normal(given);
        bool isPlain = name.All(c => char.IsLetterOrDigit(c) || c is '.' or '-' or '_' or '@');
        if (!isPlain || name.Length is 0 or > LongestName)
        {
            throw new BadInputException(
                $"\"{given}\" cannot be an account's name. Use 1 to {LongestName} letters, digits and the signs . - _ @.");
        }

        if (name is "button" or "anonymous")
            throw new BadInputException($"\"{name}\" has a meaning of its own in the alarm log. Choose another name.");
        if (Find(name) is not null)
        {
            throw new BadInputException(
                $"{name}: there is such an account already. Change it, or choose another name.");
        }

        return name;
    }

    private Account? Find(string name) => Use(Account.ReadAll).Find(account => account.Name == Account.Normal(name));

    private Account Get(string name) => Find(name)
        ?? throw new BadInputException(
            $"{name}: there is no such account in {Store}. 'edgeidh users list' shows the names.");

    private void Change(string action, Func<Connection, int> change) => Use(db =>
    {
        new ActionEntry(Id: 0, _time.GetUtcNow(), _by, Address: null, action, ActionEntry.Done).Store(db);
        return change(db);
    });

    private T Use<T>(Func<Connection, T> work)
    {
        try
        {
            return _database.Write(work);
        }
        catch (StoreDownException error)
        {
            throw new IOException(
                $"{Store}: the store is down ({error.Message.TrimEnd('.')}), and no account was changed", error);
        }
    }
}
