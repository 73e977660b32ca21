using System.Collections.Concurrent;
using System.Net;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Site.Disk;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Access;

/// <summary>The file <c>accounts.json</c>: a copy, for a gateway that starts while its database is down.</summary>
internal sealed record AccountsCopy(int Version, IReadOnlyList<Account> Accounts);

/// <summary>The accounts as a running gateway knows them. No request waits for the store, so a store that is down shuts no nurse out.</summary>
internal sealed partial class Accounts(GatewaySettings settings, Database database, TimeProvider time, ILogger<Accounts> logger) : BackgroundService
{
    private static readonly TimeSpan ReadEvery = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<Account, CancellationTokenSource> _inUse = new();
    private volatile IReadOnlyList<Account> _all = [];
    private bool _onLoopback;

    /// <summary>Whoever uses a gateway at which nobody signs in.</summary>
    public static Account Anybody { get; } = new("", AccountKind.User, UserRole.Admin, "");

    /// <summary>Only on loopback. Anywhere else, removing the last account shuts everyone out.</summary>
    public bool NobodySignsIn => _onLoopback && _all.Count == 0;

    private string CopyPath => Path.Combine(settings.DataPath, "accounts.json");

    /// <exception cref="BadInputException">The address needs an account, and there is none.</exception>
    public async Task OpenAsync(IPAddress listen)
    {
        _onLoopback = IPAddress.IsLoopback(listen);
        if (!await TryReadAsync(isFirst: true, CancellationToken.None) && File.Exists(CopyPath))
            _all = VersionedJson.Load(CopyPath, AccessJson.Default.AccountsCopy, "Delete it, and start the database.").Accounts;
        if (!_onLoopback && _all.Count == 0)
            throw new BadInputException($"{settings.Listen}: anywhere but on loopback the gateway needs an account, and it finds none in {database.Name}. Run 'edgeidh users add NAME --role admin'.");
    }

    public Account? User(string? name) => _all.FirstOrDefault(account => account.Kind == AccountKind.User && account.Name == name);

    public Account? WithToken(string token) => Secrets.HashToken(token) is var secret ? _all.FirstOrDefault(account => account.Kind == AccountKind.Token && account.Secret == secret) : null;

    /// <summary>Cancelled once the account has been changed or removed.</summary>
    public CancellationToken Ended(Account account) => _inUse.GetOrAdd(account, _ => new CancellationTokenSource()).Token;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(ReadEvery, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await TryReadAsync(isFirst: false, stoppingToken);
            foreach (Account account in _inUse.Keys.Where(account => account == Anybody ? !NobodySignsIn : !_all.Contains(account)))
                await (_inUse.TryRemove(account, out CancellationTokenSource? ended) ? ended.CancelAsync() : Task.CompletedTask);
        }
    }

    private async Task<bool> TryReadAsync(bool isFirst, CancellationToken cancellation)
    {
        try
        {
            List<Account> read = await database.ReadAsync(Account.ReadAll, cancellation).WaitAsync(cancellation);
            bool changed = !read.SequenceEqual(_all) || (isFirst && File.Exists(CopyPath));
            _all = read;
            if (changed)
                SaveCopy();
            return true;
        }
        catch (StoreDownException)
        {
            return false;
        }
    }

    private void SaveCopy()
    {
        try
        {
            PrivateFiles.MakeFolder(settings.DataPath);
            VersionedJson.Save(CopyPath, new AccountsCopy(VersionedJson.PresentVersion, _all), AccessJson.Default.AccountsCopy);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogNoCopy(CopyPath, error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Path} cannot be written, so the accounts would be out of date if the gateway started with its database down: {Failure}")]
    private partial void LogNoCopy(string path, string failure);
}
