namespace EdgeIdh.Messaging;

/// <summary>What a chair needs to know of its link. Any thread may ask.</summary>
public interface ILinkStatus
{
    /// <summary>Why nobody can be relied on to see this chair's alarms, or null.</summary>
    string? Trouble { get; }

    /// <summary>Another chair is using this one's id.</summary>
    bool IsIdShared { get; }
}
