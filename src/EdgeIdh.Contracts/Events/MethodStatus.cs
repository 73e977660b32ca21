namespace EdgeIdh.Contracts.Events;

/// <summary>Whether a method has given any result in a session, and on what, or why not.</summary>
/// <param name="Method">Its published name.</param>
public sealed record MethodStatus(string Method, bool Ran, string Reason);
