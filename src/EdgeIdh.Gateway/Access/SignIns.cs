using System.Collections.Concurrent;
using System.Security.Cryptography;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site.Disk;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Access;

/// <summary>The file <c>sign-ins.json</c>.</summary>
internal sealed record SignInsFile(int Version, IReadOnlyList<SavedSignIn> SignIns);

/// <summary>
/// Who is signed in. A cookie counts only while its sign-in is here. They are kept in a file, not the store, so that
/// signing in and out both work while the database is down, and no restore brings one back.
/// </summary>
internal sealed partial class SignIns(
    GatewaySettings settings, Accounts accounts, TimeProvider time, ILogger<SignIns> logger)
{
    // More than a hospital has wall screens. It bounds the file against a script that signs in for each request.
    private const int MostPerUser = 500;

    private readonly ConcurrentDictionary<string, SignIn> _all = new();
    private readonly Lock _saving = new();

    private string FilePath => Path.Combine(settings.DataPath, "sign-ins.json");

    public void Load()
    {
        try
        {
            if (!File.Exists(FilePath))
                return;
            foreach (SavedSignIn saved in VersionedJson.Load(FilePath, AccessJson.Default.SignInsFile, "").SignIns)
                _all[saved.Id] = new SignIn(saved);
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            LogUnreadable(error.Message);
        }
    }

    /// <returns>Null if it has ended or lapsed, or its account has changed.</returns>
    public (SignIn SignIn, Account Account)? Find(string? id)
    {
        if (id is null || !_all.TryGetValue(id, out SignIn? signIn) || AccountOf(signIn) is not { } account)
            return null;
        return (signIn, account);
    }

    public SignIn Begin(Account user)
    {
        IEnumerable<SignIn> dead = _all.Values.Where(each => AccountOf(each) is null);
        IEnumerable<SignIn> surplus = _all.Values
            .Where(each => each.Saved.User == user.Name && !each.IsInUse)
            .OrderByDescending(each => each.Saved.Began)
            .Skip(MostPerUser);
        foreach (SignIn old in dead.Concat(surplus))
            Remove(old);

        DateTimeOffset now = time.GetUtcNow();
        DateTimeOffset? shiftEnds = user.Role == UserRole.Viewer ? null : now + SignIn.Shift;
        string id = RandomNumberGenerator.GetHexString(32);
        var signIn = new SignIn(new SavedSignIn(id, user.Name, user.Stamp(), now, shiftEnds));
        _all[id] = signIn;
        TrySave();
        return signIn;
    }

    public void End(SignIn signIn)
    {
        Remove(signIn);

        // A full disk still lets a file go. That signs everyone out at the next start, which is better than reviving
        // one.
        if (!TrySave())
            TryOnDisk(() => File.Delete(FilePath));
    }

    private Account? AccountOf(SignIn signIn)
    {
        Account? account = accounts.User(signIn.Saved.User);
        return account?.Stamp() == signIn.Saved.Stamp && !signIn.HasLapsed(time.GetUtcNow()) ? account : null;
    }

    private void Remove(SignIn signIn)
    {
        _all.TryRemove(signIn.Saved.Id, out _);
        signIn.Dispose();
    }

    private bool TrySave() => TryOnDisk(() =>
    {
        var file = new SignInsFile(VersionedJson.PresentVersion, [.. _all.Values.Select(signIn => signIn.Saved)]);
        PrivateFiles.MakeFolder(settings.DataPath);
        VersionedJson.Save(FilePath, file, AccessJson.Default.SignInsFile);
    });

    private bool TryOnDisk(Action change)
    {
        try
        {
            lock (_saving)
                change();
            return true;
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            LogUnsaved(FilePath, error.Message);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Everyone must sign in again. {Failure}")]
    private partial void LogUnreadable(string failure);

    [LoggerMessage(
        LogLevel.Warning, "{Path} cannot be written, so a restart would forget who has signed in or out: {Failure}")]
    private partial void LogUnsaved(string path, string failure);
}
