namespace EdgeIdh.Contracts.Events;

public enum Method
{
    Ring,
    Cuff,
    Nippg,
    MedianHybrid,
    Feedback,
}

/// <summary>Whether a method has given any result in a session, and on what, or why not.</summary>
public sealed record MethodStatus(Method Method, bool Ran, string Reason);
