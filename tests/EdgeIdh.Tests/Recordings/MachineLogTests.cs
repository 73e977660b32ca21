using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Recordings;

public sealed class MachineLogTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_real_log_keeps_its_weights_and_its_rate_which_holds_from_row_to_row()
    {
        (List<Output> outputs, _) = Analyse(Places.PublicData("hemobp/session_1.csv"));

        Assert.Equal(new Treatment(70, 68, 68.2), outputs.OfType<TreatmentStated>().Single().ToTreatment());
        Dictionary<double, FeatureRow> rows = outputs.OfType<FeatureRow>().ToDictionary(row => row.TimeS);
        double[] timesS = [5, 30, 3600, 3620, 13_000];
        Assert.Equal([750, 392, 392, 494, 227], timesS.Select(timeS => rows[timeS].Fluid.UfRateMlH));
        Assert.All(rows.Values, row => Assert.Null(row.Fluid.UfRemovedMl));

        // By hand: each rate times the seconds until the next, over the 13,730 s of the log.
        double meanMlH = (750 * 23 + 392 * 3591 + 494 * 5276 + 627 * 3370 + 227 * 1470) / 13_730.0;
        Assert.Equal(meanMlH, outputs.OfType<MachineAccounted>().Single().UfMeanRateMlH!.Value, tolerance: 1e-6);
        Assert.DoesNotContain(outputs, output => output is AlarmChanged { Name: "machine_silent" });
    }

    [Theory]
    [InlineData("UF rate (L/h)", "0.6", "0.6", 600.0, null)]
    [InlineData("uf_rate_ml_h", "600", "600", 600.0, null)]
    [InlineData("UFR [mL/min]", "10", "10", 600.0, null)]
    [InlineData("uf rate", "0.6", "0.6", 600.0, null)]
    [InlineData("uf rate", "600", "600", 600.0, null)]
    [InlineData("UF (mL/hr)", "600", "600", 600.0, null)]
    [InlineData("UF (L)", "0", "0.3", null, 300.0)]
    [InlineData("uf_removed_ml", "0", "300", null, 300.0)]
    [InlineData("Fluid removed", "0", "0.3", null, 300.0)]
    public void Fluid_is_kept_in_any_unit_that_its_heading_or_its_size_makes_sure(
        string heading, string first, string second, double? rateMlH, double? removedMl)
    {
        (List<Output> outputs, _) = Analyse(Log(heading, first, second));

        FeatureRow last = outputs.OfType<FeatureRow>().Last();
        Assert.Equal((rateMlH, removedMl), (last.Fluid.UfRateMlH, last.Fluid.UfRemovedMl));
    }

    [Theory]
    [InlineData("uf", "0.6", "0.6", "unit is not known")]
    [InlineData("uf rate", "10", "10", "unit is not known")]
    [InlineData("UF rate (mL/kg/h)", "10", "10", "unit is not known")]
    [InlineData("dry weight", "154", "154", "unit is not known")]
    [InlineData("weight (kg)", "70", "69", "differs between the rows")]
    [InlineData("UF rate (L/h)", "600", "off", "impossible, or not numbers")]
    public void What_could_mean_two_things_is_left_out_with_a_note_and_costs_no_reading(
        string heading, string first, string second, string note)
    {
        (List<Output> outputs, IReadOnlyList<string> notes) = Analyse(Log(heading, first, second));

        Assert.Contains(notes, each => each.Contains(note));
        Assert.DoesNotContain(outputs, output => output is TreatmentStated or MachineAccounted);
        Assert.Equal(3, outputs.OfType<CuffJudged>().Count());
    }

    [Fact]
    public void A_table_of_many_sessions_gives_each_its_own_weights_and_fluid()
    {
        string path = _folder.Write("past.csv", """
            patient,session,time_min,sbp,Pre weight (lb),post_weight_kg,UF goal (L),uf_removed_ml
            a,1,0,140,154.3,0,2.5,0
            a,2,0,150,,69,,
            a,1,240,120,154.3,68,2.5,2350
            """);

        CuffTable table = CuffTable.Read(path, withMachine: true, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(
            [new Treatment(69.989, null, 68, 2500, 2350), new Treatment(WeightAfterKg: 69)],
            table.Sessions.Select(session => session.Machine.Totals));
    }

    private static (List<Output> Outputs, IReadOnlyList<string> Notes) Analyse(string path)
    {
        using var file = new SessionFile(path, new InputOptions());
        return (Bench.Run(file), file.Notes);
    }

    private string Log(string heading, string first, string second) => _folder.Write(
        "log.csv", $"time_s,systolic_mmhg,{heading}\n0,140,{first}\n1800,130,{second}\n3600,120,{second}\n");
}
