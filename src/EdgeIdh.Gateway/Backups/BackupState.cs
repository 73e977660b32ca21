using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Gateway.Backups;

/// <summary>How the daily backups stand, and how that is said on the Fleet page.</summary>
/// <param name="Failure">Why the last try failed, or null.</param>
internal sealed record BackupState(
    DateTimeOffset? LastMade = null, int Count = 0, string? Failure = null, bool LacksAuthority = false)
{
    private const string Subject = "Backup";

    // A day, with time for the change to winter time and for the backup itself.
    private static readonly TimeSpan OverdueAfter = TimeSpan.FromHours(27);

    public IEnumerable<GatewayFact> Facts(GatewaySettings settings, DateTimeOffset now)
    {
        if (settings.BackupsKept == 0)
        {
            yield return new GatewayFact(Subject, "The gateway makes none. Set backup.keep to have them.", false);
            yield break;
        }

        TimeSpan? age = now - LastMade;
        string last = age is null
            ? "None has been made yet."
            : $"The last was made and checked {age.Value.InWords()} ago.";
        if (Failure is not null)
            yield return new GatewayFact(Subject, $"It is failing: {Failure}. {last}", NeedsAttention: true);
        else if (age > OverdueAfter)
            yield return new GatewayFact(Subject, $"It is overdue. {last}", NeedsAttention: true);
        else
            yield return new GatewayFact(Subject, age is null ? last : $"{last} {Place(settings)}", false);

        if (LacksAuthority)
        {
            const string Text = "It is not in the backups. Check 'systemctl status edgeidh-authority-backup'.";
            yield return new GatewayFact("The site's key", Text, NeedsAttention: true);
        }
    }

    private string Place(GatewaySettings settings) => settings.Backups.Folder is { } folder
        ? $"{folder} holds {Count}, with copies of the recordings."
        : $"The gateway's own disk holds {Count}, which would be lost with that disk.";
}
