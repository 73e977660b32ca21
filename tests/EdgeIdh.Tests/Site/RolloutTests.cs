using System.Text.Json.Nodes;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Tests.Site;

/// <summary>Which chairs the gateway offers a release to, and when.</summary>
public sealed class RolloutTests : IDisposable
{
    private const string Old = "1.0.0", New = "1.1.0";

    private static readonly string[] Chairs = ["a/1", "a/2", "b/1"];

    private readonly TrialSite _site = new();

    public RolloutTests() => Array.ForEach(Chairs, chair => _site.Enrol(chair));

    public void Dispose() => _site.Dispose();

    [Fact]
    public void One_chair_is_offered_a_release_and_the_rest_only_once_it_has_completed_a_session_on_it()
    {
        string package = _site.Package(New);
        _site.Offer(package);
        Assert.True(IsOffered("a/2"));

        // Neither a session on the old release nor merely running the new one proves anything.
        IsOffered("a/2", Old, proven: true);
        IsOffered("a/2", New);
        Assert.Equal(["a/2"], Offered());

        IsOffered("a/2", New, proven: true);
        Assert.Equal(Chairs, Offered());

        _site.Offer(package);
        Assert.Equal(["a/1"], Offered());
    }

    [Theory]
    [InlineData("--first b/1", "b/1", "a/1 a/2 b/1")]
    [InlineData("--first a", "a/1 a/2", "a/1 a/2 b/1")]
    [InlineData("--only b --only a/2", "a/2", "a/2 b/1")]
    [InlineData("--only a --at-once", "a/1 a/2", "a/1 a/2")]
    public async Task An_offer_can_name_chairs_or_a_unit(string flags, string atFirst, string afterASession)
    {
        await Executable.SucceedAsync(["update", "offer", _site.Package(New), "--site", _site.Path, .. flags.Split(' ')]);
        Assert.Equal(atFirst.Split(' '), Offered());

        IsOffered(Offered()[0], New, proven: true);
        Assert.Equal(afterASession.Split(' '), Offered());
    }

    [Theory]
    [InlineData("a/9", "a", "no such unit or chair")]
    [InlineData("b", "a", "--only leaves it out")]
    public void A_plan_that_could_never_start_is_refused(string first, string only, string message)
    {
        var package = new DebPackage(_site.Package(New));
        var plan = new RolloutPlan([first], [only], AtOnce: false);

        Assert.Contains(message, Assert.Throws<BadInputException>(() => _site.Do(site => site.Offer(package, plan))).Message);
        Assert.Empty(Offered());
    }

    [Fact]
    public void An_offer_that_was_stored_without_a_plan_still_goes_to_every_chair()
    {
        _site.Offer(_site.Package(New));
        File.Delete($"{_site.GatewayPath}/updates/{DebPackage.OwnArchitecture}.plan.json");

        Assert.Equal(Chairs, Offered());
    }

    private string[] Offered() => [.. Chairs.Where(chair => IsOffered(chair))];

    /// <summary>Each check-in meets a gateway that has just restarted.</summary>
    private bool IsOffered(string chair, string release = Old, bool proven = false)
    {
        string[] parts = chair.Split('/');
        var id = new ChairId(parts[0], parts[1]);
        var caller = new CallingChair(id, DebPackage.OwnArchitecture, Version.Parse(release), proven);
        string answer = new Shelf(_site.GatewayPath).CheckInJson(caller, new Rollout(_site.Folder["gateway-data"]));
        return JsonNode.Parse(answer)!["offer"] is not null;
    }
}
