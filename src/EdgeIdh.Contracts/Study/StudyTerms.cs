using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Study;

/// <summary>What a unit's study asks of each chair: to hide what the sensors say, and measure at fixed times.</summary>
/// <param name="Id">Tells it from every other study.</param>
/// <param name="Started">By the gateway's clock. A session that began earlier is no part of it.</param>
public sealed record StudyTerms(string Id, double ReadingEveryS, DateTimeOffset Started)
{
    public const double ShortestIntervalS = 300;
    public const double LongestIntervalS = 3600;

    /// <exception cref="BadInputException">No chair could follow them.</exception>
    public void Check()
    {
        if (Id is null || !ChairId.IsName(Id))
            throw Require.Missing("id", "letters and digits that name the study");
        Require.Within("reading_every_s", ReadingEveryS, ShortestIntervalS, LongestIntervalS);
    }
}
