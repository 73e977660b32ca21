namespace EdgeIdh.Site.Chairs;

/// <summary>What the watchdog and the upkeep need of a chair. Any thread may ask.</summary>
public interface IRunningChair
{
    /// <summary>Grows while the chair works: in a session only as its samples do, and otherwise as it waits.</summary>
    long Progress { get; }

    bool InSession { get; }

    /// <summary>It has stopped by its own choice, and so has left no session open for its next start.</summary>
    bool HasRetired { get; }

    bool IsConnected { get; }

    /// <summary>By the best clock that the chair knows of.</summary>
    DateTimeOffset Now { get; }

    /// <summary>
    /// Has the chair stop at the first moment when no session is open. The chair decides, so none can start in between.
    /// </summary>
    void RetireWhenIdle();
}
