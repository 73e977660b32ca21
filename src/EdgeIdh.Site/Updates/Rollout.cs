using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>What a chair says of itself when it checks in.</summary>
/// <param name="Release">The one that it runs; null from release 0.1.0, which does not say.</param>
/// <param name="Proven">It has completed a session on that release.</param>
public sealed record CallingChair(ChairId Id, string? Architecture, Version? Release, bool Proven);

/// <summary>How far one offer has gone.</summary>
/// <param name="Pilot">The chair that was picked to try it, where the plan names none.</param>
internal sealed record RolloutProgress(int Version, DateTimeOffset Offered, string? Pilot = null, bool Proven = false);

/// <summary>Holds an offer back from most chairs until one has completed a session on its release.</summary>
/// <param name="dataPath">The gateway's data folder, where the progress outlasts a restart.</param>
public sealed class Rollout(string dataPath)
{
    private readonly Lock _lock = new();

    internal bool Reaches(CallingChair caller, Offer offer, RolloutPlan plan)
    {
        if (plan.AtOnce)
            return plan.Includes(caller.Id);

        lock (_lock)
        {
            string path = Path.Combine(dataPath, $"rollout-{offer.Architecture}.json");
            RolloutProgress before = Load(path, offer);
            RolloutProgress after = Advance(before, caller, offer, plan);
            if (after != before)
            {
                PrivateFiles.MakeFolder(dataPath);
                VersionedJson.Save(path, after, SiteJson.Default.RolloutProgress);
            }

            // A chair that is ahead of the offer sees it, so that its refusal tells of the mistake.
            bool isItsTurn = after.Proven || plan.PutsFirst(caller.Id) || after.Pilot == caller.Id.ToString();
            return plan.Includes(caller.Id) && (isItsTurn || caller.Release > offer.Release);
        }
    }

    private static RolloutProgress Advance(RolloutProgress progress, CallingChair caller, Offer offer, RolloutPlan plan)
    {
        if (caller.Proven && caller.Release == offer.Release)
            return progress with { Proven = true };

        bool needsPilot = plan.First.Count == 0 && progress is { Pilot: null, Proven: false };
        bool wouldTakeIt = plan.Includes(caller.Id) && (caller.Release is null || caller.Release < offer.Release);
        return needsPilot && wouldTakeIt ? progress with { Pilot = caller.Id.ToString() } : progress;
    }

    private static RolloutProgress Load(string path, Offer offer)
    {
        RolloutProgress? stored =
            File.Exists(path) ? VersionedJson.Load(path, SiteJson.Default.RolloutProgress, "Delete it.") : null;
        return stored?.Offered == offer.Offered ? stored : new(VersionedJson.PresentVersion, offer.Offered);
    }
}
