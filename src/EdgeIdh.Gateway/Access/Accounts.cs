using System.Collections.Concurrent;
using System.Net;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site.Disk;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Access;

/// <summary>The file <c>accounts.json</c>: a copy, for a gateway that starts while its database is down.</summary>
internal sealed record AccountsCopy(int Version, IReadOnlyList<Account> Accounts);

/// <summary>
/// The accounts as a running gateway knows them. No request waits for the store, so a store that is down shuts no nurse
/// out.
/// </summary>
internal sealed partial class Accounts(
    GatewaySettings settings, Database database, TimeProvider time, ILogger<Accounts> logger)
    : BackgroundService
{
    private const string AddOne = "Run 'edgeidh users add NAME --role admin' with the gateway's --config.";

    private static readonly TimeSpan ReadEvery = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<Account, CancellationTokenSource> _inUse = new();
    private volatile IReadOnlyList<Account> _all = [];
    private bool _mayBeOpen;

    /// <summary>Whoever uses a gateway at which nobody signs in.</summary>
    public static Account Anybody { get; } = new("", AccountKind.User, UserRole.Admin, "");

    /// <summary>
    /// Only on loopback, and never for a site. Otherwise, removing the last account shuts everyone out.
    /// </summary>
    public bool NobodySignsIn => _mayBeOpen && _all.Count == 0;

    private string CopyPath => Path.Combine(settings.DataPath, "accounts.json");

    /// <exception cref="BadInputException">The address needs an account, and there is none.</exception>
    public async Task OpenAsync(IPAddress listen)
    {
        bool isOnLoopback = IPAddress.IsLoopback(listen);
        _mayBeOpen = isOnLoopback && !settings.IsSite;

        bool hasCopy = File.Exists(CopyPath);
        if (await TryReadAsync(CancellationToken.None) is { } stored)
        {
            _all = stored;
            if (hasCopy || stored.Count > 0)
                SaveCopy();
        }
        else if (hasCopy)
        {
            const string Remedy = "Delete it, and start the database.";
            _all = VersionedJson.Load(CopyPath, AccessJson.Default.AccountsCopy, Remedy).Accounts;
        }

        if (_all.Count > 0 || _mayBeOpen)
            return;
        if (!isOnLoopback)
        {
            throw new BadInputException(
                $"{settings.Listen}: anywhere but on loopback the gateway needs an account, "
                + $"and it finds none in {database.Name}. {AddOne}");
        }

        LogShut(database.Name, AddOne);
    }

    public Account? User(string? name) =>
        _all.FirstOrDefault(account => account.Kind == AccountKind.User && account.Name == name);

    public Account? WithToken(string token)
    {
        string secret = Secrets.HashToken(token);
        return _all.FirstOrDefault(account => account.Kind == AccountKind.Token && account.Secret == secret);
    }

    /// <summary>Cancelled once the account has been changed or removed.</summary>
    public CancellationToken Ended(Account account) =>
        _inUse.GetOrAdd(account, _ => new CancellationTokenSource()).Token;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(ReadEvery, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (await TryReadAsync(stoppingToken) is { } stored && !stored.SequenceEqual(_all))
            {
                _all = stored;
                SaveCopy();
            }

            foreach (Account account in _inUse.Keys.Where(account => !Stands(account)))
            {
                if (_inUse.TryRemove(account, out CancellationTokenSource? ended))
                    await ended.CancelAsync();
            }
        }
    }

    private bool Stands(Account account) => account == Anybody ? NobodySignsIn : _all.Contains(account);

    /// <returns>Null if the store is down.</returns>
    private async Task<List<Account>?> TryReadAsync(CancellationToken cancellation)
    {
        try
        {
            return await database.ReadAsync(Account.ReadAll, cancellation).WaitAsync(cancellation);
        }
        catch (StoreDownException)
        {
            return null;
        }
    }

    private void SaveCopy()
    {
        try
        {
            PrivateFiles.MakeFolder(settings.DataPath);
            VersionedJson.Save(
                CopyPath, new AccountsCopy(VersionedJson.PresentVersion, _all), AccessJson.Default.AccountsCopy);
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            LogNoCopy(CopyPath, error.Message);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "A site always needs sign-in, and {Store} has no account, so nobody can use the station. {Remedy}")]
    private partial void LogShut(string store, string remedy);

    [LoggerMessage(
        LogLevel.Warning,
        "{Path} cannot be written, "
        + "so the accounts would be out of date if the gateway started with its database down: {Failure}")]
    private partial void LogNoCopy(string path, string failure);
}
