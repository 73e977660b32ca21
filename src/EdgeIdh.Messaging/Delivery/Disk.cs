namespace EdgeIdh.Messaging.Delivery;

public static class Disk
{
    /// <summary>Whether an exception means a disk that is full, read-only or broken, rather than a bug.</summary>
    public static bool HasFailed(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <returns>False if the disk failed.</returns>
    public static bool Attempt(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error) when (HasFailed(error))
        {
            return false;
        }
    }
}
