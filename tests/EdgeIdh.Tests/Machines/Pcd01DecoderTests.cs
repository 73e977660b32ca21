using CsCheck;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Hl7;
using EdgeIdh.Machines;
using EdgeIdh.Machines.Pcd01;
using EdgeIdh.Machines.Simulated;

namespace EdgeIdh.Tests.Machines;

public sealed class Pcd01DecoderTests
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 31, 12, 0, 0, TimeSpan.FromHours(2));
    private static readonly TimeZoneInfo Zone = TimeZoneInfo.CreateCustomTimeZone("Test", TimeSpan.FromHours(9), "Test", "Test");

    [Fact]
    public void A_message_gives_its_sender_its_values_and_its_reading_with_the_readings_own_time()
    {
        Pcd01Message message = Decode("HD7^0011223344556677^EUI-64", Oru.Cuff(84, 51, Noon.AddMinutes(-7), pulse: 96), Oru.Fluid(1250));

        Assert.Equal(new Sender("HD7", "0011223344556677"), message.Sender);
        Assert.Equal(new MachineValues { InTreatment = true, UfGoalMl = 2800, UfRemovedMl = 1250, UfRateMlH = 700 }, message.Values);
        Assert.Equal([new DatedReading(new ShownReading(84, 51, 96), Noon.AddMinutes(-7), HasOwnTime: true)], message.Readings);
        Assert.Empty(message.Skipped);
    }

    [Theory]
    [InlineData("8480-6^Systolic blood pressure^LN", "120", "mm[Hg]^^UCUM", 120)]
    [InlineData("^mdc_press_bld_noninv_sys^MDC", "120.0", "", 120)]
    [InlineData("77^own^L^150021^^MDC", "+120", "x^^L^266016^^MDC", 120)]
    [InlineData("150021", "16", "kPa", 120.01)]
    public void A_pressure_is_known_by_any_of_its_codes_and_units(string code, string value, string unit, double expectedMmHg) =>
        Assert.Equal(expectedMmHg, Decode("m", Oru.Row(code, value, unit)).Readings.Single().Reading.SystolicMmHg);

    [Fact]
    public void Litres_become_millilitres_and_a_sites_own_codes_are_known()
    {
        var codes = new ObservationCodes((Quantity.BloodVolumePercent, ["RBV"]), (Quantity.InTreatment, ["TX"]), (Quantity.WeightKg, ["WT"]));
        string text = Oru.Message(
            "m",
            Noon,
            Oru.Row("159028", 2.5, "L"),
            Oru.Row("^MDC_HDIALY_UF_RATE", 0.8, "l/h"),
            Oru.Row("RBV", -8.5, "%"),
            Oru.Row("TX", "F", ""),
            Oru.Row("WT", 0, "kg"));

        MachineValues values = new Pcd01Decoder(codes, Zone).Decode(Hl7Message.Parse(text)).Single().Values;

        Assert.Equal(new MachineValues { InTreatment = false, UfGoalMl = 2500, UfRateMlH = 800, BloodVolumePercent = 91.5 }, values);
    }

    [Theory]
    [InlineData("159028", "2.5", "", "uf_goal_ml has no unit")]
    [InlineData("159028", "2.5", "furlong", "uf_goal_ml has no unit in OBX-6, or one that is not known")]
    [InlineData("159028", "2,5", "L", "uf_goal_ml is not a number")]
    [InlineData("159028", "2500", "L", "outside 0 to 15000")]
    public void A_value_that_cannot_be_used_is_skipped_and_costs_no_low_reading(string code, string value, string unit, string expected)
    {
        Pcd01Message message = Decode("m", Oru.Row(code, value, unit), Oru.Cuff(80, 50));

        Assert.Null(message.Values.UfGoalMl);
        Assert.Contains(expected, message.Skipped.Single());
        Assert.Equal(80, message.Readings.Single().Reading.SystolicMmHg);
    }

    [Fact]
    public void A_reading_that_is_invalid_absent_or_impossible_is_none_but_a_lone_systolic_one_counts()
    {
        Assert.Empty(Decode("m", Oru.Row("150021", 70, "mmHg", status: "X")).Readings);
        Assert.Empty(Decode("m", Oru.Cuff(0, 0)).Readings);
        Assert.True(Decode("m", Oru.Cuff(2047, 2047)).IsAllSkipped);
        Assert.True(Decode("m", Oru.Cuff(80, 120)).IsAllSkipped);
        Assert.Equal(new ShownReading(70, null, 70), Decode("m", Oru.Cuff(70, 255)).Readings.Single().Reading);
        Assert.Equal(new ShownReading(62, null, null), Decode("m", Oru.Cuff(62, 0, pulse: 0)).Readings.Single().Reading);
    }

    [Fact]
    public void A_readings_time_is_its_own_else_its_parents_else_its_orders()
    {
        string parent = Oru.Row("150020^MDC_PRESS_BLD_NONINV^MDC", "", "", time: "20260331114500", path: "1.2.1.0", status: "X");
        string sibling = Oru.Row("^MDC_HDIALY_UF_RATE", 500, "mL/h", time: "20260331115900", path: "1.1.1.1");

        Assert.Equal(Noon.AddMinutes(-15), Decode("m", parent, sibling, Oru.Row("150021", 100, "mmHg", path: "1.2.1.1")).Readings[0].TakenAt);
        Assert.Equal(Noon.AddMinutes(-9), Decode("m", "OBR|2||||||202603311151", Oru.Row("150021", 100, "mmHg")).Readings[0].TakenAt);
        Assert.False(Decode("m", sibling, Oru.Row("150021", 100, "mmHg", path: "1.2.1.1")).Readings[0].HasOwnTime);
    }

    [Fact]
    public void A_time_with_no_zone_is_local()
    {
        Pcd01Message message = DecodeAll(Oru.Message("m", "20260331190000", Oru.Row("150021", 100, "mmHg", time: "20260331185500"))).Single();

        Assert.Equal((Noon, Noon.AddMinutes(-5)), (message.SentAt, message.Readings[0].TakenAt));
    }

    [Fact]
    public void A_device_gateways_message_is_split_by_bed_and_by_device()
    {
        IReadOnlyList<Pcd01Message> byBed = DecodeAll(Oru.Message(
            "GW", Noon, "PV1||I|HD^1^A", Oru.Cuff(80, 50), "PID|||456", "PV1||I|HD^1^B", "OBR|2", Oru.Cuff(140, 80)));
        IReadOnlyList<Pcd01Message> byDevice = DecodeAll(Oru.Message(
            "GW", Noon, Oru.Row("150021", 80, "mmHg", device: "D1"), Oru.Row("150022", 50, "mmHg"), Oru.Row("150021", 140, "mmHg", device: "^^D2")));

        Assert.Equal([("GW/HD.1.A", 80.0), ("GW/HD.1.B", 140)], byBed.Select(Summary));
        Assert.Equal([("GW/D1", 80.0), ("GW/D2", 140)], byDevice.Select(Summary));

        static (string, double) Summary(Pcd01Message each) => (each.Sender.MachineNames.First(), each.Readings.Single().Reading.SystolicMmHg);
    }

    [Fact]
    public void Two_patients_that_cannot_be_told_apart_are_refused() => Assert.Contains(
        "two patients", Assert.Throws<BadInputException>(() => Decode("GW", Oru.Cuff(80, 50), "PID|||456", Oru.Cuff(140, 80))).Message);

    [Fact]
    public void The_simulated_machines_message_decodes_to_what_it_shows()
    {
        var values = new MachineValues
        {
            InTreatment = true,
            UfGoalMl = 2800,
            UfRemovedMl = 10,
            UfRateMlH = 0,
            BloodVolumePercent = 93.4,
            BloodFlowMlMin = 300,
        };
        var shown = new MachineReport(Noon, values, new MachineReading(Noon.AddMinutes(-3), 131, 72, 68));

        Pcd01Message message = DecodeAll(SimulatedReport.ToHl7("a|b", 1, shown)).Single();

        Assert.Equal(("a|b", values, true), (message.Sender.Name, message.Values, message.IsTest));
        Assert.Equal(shown.Reading, message.Readings.Select(each => each.Reading.At(each.TakenAt)).Single());
    }

    [Fact]
    public void A_mutated_message_gives_only_possible_values_or_a_refusal_and_never_the_patients_name()
    {
        string sound = Oru.Message("HD7^0011^EUI-64", Noon, "PV1||I|HD^1^A", Oru.Cuff(84, 51, Noon.AddMinutes(-7)), Oru.Fluid(1250));
        int decoded = 0;
        Gen.Int.ForAll(3000, seed =>
        {
            string said;
            try
            {
                Hl7Message message = Hl7Message.Parse(Mutations.Of(sound, new Random(seed)));
                IReadOnlyList<Pcd01Message> machines = new Pcd01Decoder(new ObservationCodes(), Zone).Decode(message);
                MachineNews[] news = [.. machines.Select(machine => Pcd01Tracker.Track(MachineMemory.None, machine, Noon))];
                Assert.All(news.SelectMany(each => each.Reports), Mutations.AssertPossible);
                said = string.Concat(news.SelectMany(each => each.Skipped)) + string.Concat(news.Select(each => each.Memory.Write()));
                decoded++;
            }
            catch (BadInputException refusal)
            {
                said = refusal.Message;
            }

            Assert.DoesNotContain(Oru.PatientName, said);
        });
        Assert.InRange(decoded, 1000, 2900);
    }

    private static Pcd01Message Decode(string sender, params string[] segments) => DecodeAll(Oru.Message(sender, Noon, segments)).Single();

    private static IReadOnlyList<Pcd01Message> DecodeAll(string text) =>
        new Pcd01Decoder(new ObservationCodes(), Zone).Decode(Hl7Message.Parse(text));
}
