namespace EdgeIdh.Gateway.Settings;

/// <param name="Folder">
/// Where daily backups go, with a copy of each recording. Null for <c>backups</c> in the gateway's folder, where such
/// copies would protect nothing.
/// </param>
/// <param name="Keep">How many days' backups are kept; 0 makes none. Null for the default.</param>
public sealed record BackupSettings(string? Folder = null, int? Keep = null)
{
    internal const int UsuallyKept = 7;
}
