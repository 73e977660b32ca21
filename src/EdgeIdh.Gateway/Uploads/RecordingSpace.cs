using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Uploads;

/// <summary>How much of the gateway's disk recordings may still take. It never deletes one to make room.</summary>
internal sealed class RecordingSpace(GatewaySettings settings, DiskGauge gauge)
{
    public DiskSpace Disk() => gauge.Measure(settings.DataPath);

    public long RoomBytes() => Disk().SpareBytes - NextBackupBytes();

    /// <summary>A backup on the same disk needs twice the store while it is made.</summary>
    private long NextBackupBytes()
    {
        bool isBackedUpHere = settings.BackupsKept > 0 && settings.Backups.Folder is null;
        return isBackedUpHere ? 2 * Backup.BytesOfStoreIn(settings.DataPath) : 0;
    }
}
