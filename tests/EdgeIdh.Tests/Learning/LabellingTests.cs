using EdgeIdh.Contracts.Commands;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Research;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Tests.Reports;

namespace EdgeIdh.Tests.Learning;

public sealed class LabellingTests : IDisposable
{
    private static readonly (int, Command) Saline = (60, new ActionCommand(NurseAction.Saline));

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(EndPoint.Drop20, 20)]
    [InlineData(EndPoint.Drop30, 40)]
    [InlineData(EndPoint.Limit, 60)]
    [InlineData(EndPoint.Nadir100, 60)]
    [InlineData(EndPoint.Nadir90, 80)]
    public void Each_end_point_has_its_own_fall_and_the_horizon_says_how_many_minutes_lead_to_it(
        EndPoint endPoint, int fallMin)
    {
        var labelling = new Labelling(endPoint, HorizonS: 600, InterventionRule.LeaveOut);

        LabelledSession session = Label(
            labelling, Reading(0, 170), Reading(20, 150), Reading(40, 140), Reading(60, 99), Reading(80, 89));

        Assert.Equal(60 * fallMin, session.FallS);
        Assert.Equal(Enumerable.Range(1, fallMin - 1).Select(minute => minute >= fallMin - 10), session.Labels);
    }

    [Fact]
    public void A_fall_that_saline_may_have_prevented_is_no_false_alarm_and_its_minutes_are_left_out()
    {
        LabelledSession session = Label(Labelling.Usual, Reading(0, 130), Saline);
        SessionOutcome outcome = AlarmScoring.Judge([new(300, 600), new(2400, 3300)], session);

        Assert.Equal(Enumerable.Range(30, 30), MinutesOf(session, LeftOut.BeforeIntervention));
        Assert.Equal(Enumerable.Range(60, 31), MinutesOf(session, LeftOut.AfterIntervention));
        Assert.Equal(new SessionOutcome(HadEvent: false, LeadS: null, FalseAlarms: 1, UnjudgedAlarms: 1), outcome);
        Assert.Equal(1, AlarmScoring.Score([outcome with { FalseAlarms = 0 }, new(false, null, 0)]).Specificity);
    }

    [Fact]
    public void A_fall_in_spite_of_saline_counts_and_saline_after_a_fall_changes_nothing()
    {
        LabelledSession inSpite = Label(Labelling.Usual, Reading(0, 130), Saline, Reading(70, 80));
        LabelledSession after = Label(Labelling.Usual, Reading(0, 130), Reading(59, 80), Saline);

        Assert.Equal(20, inSpite.Labels.Count(label => label));
        Assert.Equal((58, 30), (after.Labels.Length, after.Labels.Count(label => label)));
        Assert.Empty(after.InterventionsS);
    }

    [Fact]
    public void Saline_can_count_as_the_fall_or_be_ignored_and_withdrawn_saline_never_counts()
    {
        LabelledSession Under(InterventionRule rule) =>
            Label(Labelling.Usual with { Interventions = rule }, Reading(0, 130), Saline);

        LabelledSession asFall = Under(InterventionRule.AsFall);
        LabelledSession ignored = Under(InterventionRule.Ignore);
        LabelledSession withdrawn =
            Label(Labelling.Usual, Reading(0, 130), Saline, (100, new WithdrawActionCommand(1)));

        Assert.Equal((3600, 120, 120), (asFall.FallS, ignored.Labels.Length, withdrawn.Labels.Length));
    }

    [Fact]
    public void A_manifest_gives_each_file_its_own_map_and_rate()
    {
        _folder.Write("a.csv", "x,y\n1,2\n");
        _folder.Write("b.csv", "x,y\n1,2\n");
        string manifest = _folder.Write(
            "manifest.csv", "patient,file,map,rate\n1,a.csv,\"ppg=Finger, left; ring = Channel 2\",62.5\n2,b.csv,,\n");
        var map = new Dictionary<Role, string> { [Role.Ppg] = "x", [Role.Ecg] = "y" };
        var flags = new InputOptions { Map = map, RateHz = 100 };

        InputOptions[] options = [.. Manifest.Read(manifest).Select(row => row.OptionsFrom(flags))];

        var own = new Dictionary<Role, string>(map) { [Role.Ppg] = "Finger, left", [Role.Ring] = "Channel 2" };
        Assert.Equal(own, options[0].Map);
        Assert.Equal(flags.Map, options[1].Map);
        Assert.Equal([62.5, 100], options.Select(each => each.RateHz));
    }

    [Theory]
    [InlineData("PLETH,", "line 2: map is \"PLETH\"")]
    [InlineData("thumb=x,", "line 2: there is no role \"thumb\"")]
    [InlineData("ppg=x ppg=y,", "line 2: ppg is mapped twice")]
    [InlineData(",0", "line 2: the rate is 0")]
    [InlineData(",fast", "line 2: rate is \"fast\"")]
    public void A_manifests_faulty_map_or_rate_is_refused_by_its_line(string cells, string expected)
    {
        _folder.Write("a.csv", "x,y\n1,2\n");
        string manifest = _folder.Write("manifest.csv", $"patient,file,map,rate\n1,a.csv,{cells}\n");

        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Manifest.Read(manifest)).Message);
    }

    private static (int, Command) Reading(int minute, double systolicMmHg) =>
        (minute, new CuffCommand(systolicMmHg, 50));

    private static IEnumerable<int> MinutesOf(LabelledSession session, LeftOut why) =>
        session.Minutes.Where(minute => minute.Why == why).Select(minute => (int)minute.TimeS / 60);

    /// <summary>Two hours, as they come back from the cache, which must keep all that a label needs.</summary>
    private LabelledSession Label(Labelling labelling, params (int Minute, Command Command)[] commands)
    {
        string path = NursedRecording.Write(_folder[$"{Guid.NewGuid():N}.idh"], 120, commands);
        var request = new CorpusRequest(path, null, new InputOptions(), settings => settings, _folder["cache"]);
        Corpus.Load(request, null, TestContext.Current.CancellationToken);
        return Corpus.Load(request with { Labelling = labelling }, null, TestContext.Current.CancellationToken)[0];
    }
}
