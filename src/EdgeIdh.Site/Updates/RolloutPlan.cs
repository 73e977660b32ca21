using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>Which chairs an offer is for, and in what order. A name is <c>UNIT</c> or <c>UNIT/CHAIR</c>.</summary>
/// <param name="First">These try it before the rest. If none is named, the next chair to check in does.</param>
/// <param name="Only">If any is named, no other chair is ever offered it.</param>
/// <param name="AtOnce">No chair waits for another to complete a session.</param>
public sealed record RolloutPlan(
    IReadOnlyList<string> First, IReadOnlyList<string> Only, bool AtOnce, int Version = VersionedJson.PresentVersion)
{
    public static RolloutPlan OneChairFirst { get; } = new([], [], AtOnce: false);

    internal bool Includes(ChairId chair) => Only.Count == 0 || Only.Any(name => Covers(name, chair));

    internal bool PutsFirst(ChairId chair) => First.Any(name => Covers(name, chair));

    /// <exception cref="BadInputException">A name fits no chair, so the offer could wait for ever.</exception>
    internal void Check(IReadOnlyList<ChairId> chairs)
    {
        if (AtOnce && First.Count > 0)
            throw new BadInputException("--first and --at-once contradict each other. Give one of them.");

        foreach (string name in First.Concat(Only))
        {
            ChairId[] named = [.. chairs.Where(chair => Covers(name, chair))];
            if (named.Length == 0)
            {
                throw new BadInputException(
                    $"{name}: this site has no such unit or chair. 'edgeidh provision list' shows the names.");
            }

            if (!named.Any(Includes))
                throw new BadInputException($"--first {name}: --only leaves it out. Add it there too.");
        }
    }

    private static bool Covers(string name, ChairId chair) => name == chair.Unit || name == chair.ToString();
}
