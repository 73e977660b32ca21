using EdgeIdh.Contracts;

namespace EdgeIdh.Hardware.Boards;

internal static class DeviceErrors
{
    /// <summary>Whether a device or its bus failed, in any of the ways that the libraries report it.</summary>
    public static bool IsOfDevice(this Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or TimeoutException
            or BadInputException;

    /// <summary>The error's message, fit to go inside a sentence.</summary>
    public static string Clause(this Exception error) => error.Message.TrimEnd('.');
}
