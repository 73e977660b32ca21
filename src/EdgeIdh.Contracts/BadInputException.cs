namespace EdgeIdh.Contracts;

/// <summary>
/// A file, setting or command that cannot be used. The message is for the person who supplied it, and names the
/// place, the cause and the remedy.
/// </summary>
public sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
