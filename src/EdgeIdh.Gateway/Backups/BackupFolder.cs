using System.Globalization;

namespace EdgeIdh.Gateway.Backups;

internal sealed record KeptBackup(string Path, DateTimeOffset Made);

/// <summary>The daily backups. It touches no file but those that it has named itself.</summary>
internal sealed class BackupFolder(string path)
{
    private const string NameFormat = "'gateway-'yyyyMMdd'T'HHmmss'Z.db'";

    // A clock that is set right may go back by this much without a backup seeming to come from the future.
    private static readonly TimeSpan ClockSlack = TimeSpan.FromHours(1);

    /// <summary>Where a backup lies until it has been checked.</summary>
    public string UncheckedPath => Path.Combine(path, "unchecked.db");

    public static bool IsFromFuture(KeptBackup backup, DateTimeOffset now) => backup.Made > now + ClockSlack;

    /// <summary>Newest first. Those from the future come last, or they would be kept for ever.</summary>
    public List<KeptBackup> List(DateTimeOffset now)
    {
        string[] files = Directory.Exists(path) ? Directory.GetFiles(path) : [];
        IEnumerable<KeptBackup> backups = files.Select(Parse).OfType<KeptBackup>();
        return [.. backups.OrderBy(backup => IsFromFuture(backup, now)).ThenByDescending(backup => backup.Made)];
    }

    /// <summary>Names the backup that has been checked. Then it keeps the last of each day, for so many days.</summary>
    public void Admit(DateTimeOffset made, int keep)
    {
        string name = Path.Combine(path, made.UtcDateTime.ToString(NameFormat, CultureInfo.InvariantCulture));
        File.Move(UncheckedPath, name, overwrite: true);

        List<KeptBackup> all = List(made);
        IEnumerable<KeptBackup> newFirst = all.OrderByDescending(backup => backup.Path == name);
        IEnumerable<KeptBackup> kept = newFirst.DistinctBy(backup => backup.Made.UtcDateTime.Date).Take(keep);
        foreach (KeptBackup old in all.Except(kept))
            File.Delete(old.Path);
    }

    private static KeptBackup? Parse(string file)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal;

        string name = Path.GetFileName(file);
        CultureInfo culture = CultureInfo.InvariantCulture;
        return DateTimeOffset.TryParseExact(name, NameFormat, culture, Utc, out DateTimeOffset made)
            ? new KeptBackup(file, made)
            : null;
    }
}
