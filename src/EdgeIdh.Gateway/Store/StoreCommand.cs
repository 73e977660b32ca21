using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Gateway.Store;

/// <summary>Work on a gateway's store from another process. The gateway may be running.</summary>
internal static class StoreCommand
{
    /// <summary>Opens the store for the work, and words its failures for the command line.</summary>
    /// <param name="mayMakeStore">False to refuse a place with no store.</param>
    /// <exception cref="BadInputException">There is no usable store, or the work was refused.</exception>
    public static async Task<T> RunAsync<T>(GatewaySettings settings, bool mayMakeStore, Func<Database, Task<T>> work)
    {
        using Database database = await Database.OpenForCommandAsync(settings, mayMakeStore);
        try
        {
            return await work(database);
        }
        catch (StoreDownException error)
        {
            throw new IOException(
                $"{database.Name}: the store failed ({error.Message.TrimEnd('.')}). Check that it is running", error);
        }
        catch (Exception error) when (error is ConflictException or NotFoundException)
        {
            throw new BadInputException($"{database.Name}: {error.Message}", error);
        }
    }
}
