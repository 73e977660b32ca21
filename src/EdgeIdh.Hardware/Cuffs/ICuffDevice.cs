using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Hardware.Cuffs;

/// <summary>How a measurement that has just ended came out.</summary>
public abstract record CuffResult
{
    /// <summary>A reading, unless no patient could have it.</summary>
    internal static CuffResult Of(double systolicMmHg, double? diastolicMmHg) =>
        CuffReading.Impossibility(systolicMmHg, diastolicMmHg) is { } why
            ? new Failed($"The cuff's reading is impossible: {why}.")
            : new Measured(systolicMmHg, diastolicMmHg);

    public sealed record Measured(double SystolicMmHg, double? DiastolicMmHg) : CuffResult;

    /// <param name="Reason">A sentence for a nurse.</param>
    public sealed record Failed(string Reason) : CuffResult;
}

/// <summary>A real cuff, which unlike a log can fail to measure or be unplugged. No member waits for it.</summary>
public interface ICuffDevice : IDisposable
{
    string Identity { get; }

    /// <summary>Whether the link has been seen to work, and still does.</summary>
    bool IsReady { get; }

    /// <summary>A sentence while something is wrong, or null.</summary>
    string? Fault { get; }

    CuffResult? Take();

    /// <summary>Asks for a measurement soon. A cuff that cannot or may not measure on demand does nothing.</summary>
    void RequestReading();

    /// <summary>Drops results and requests, which were of another patient.</summary>
    void Forget();
}
