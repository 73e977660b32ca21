namespace EdgeIdh.Gateway.Common;

/// <param name="what">It completes "There is no ...".</param>
internal sealed class NotFoundException(string what) : Exception($"There is no {what}.");

/// <summary>The request is sound, but cannot be met as things stand. The message says what must happen first.</summary>
internal sealed class ConflictException(string message) : Exception(message);
