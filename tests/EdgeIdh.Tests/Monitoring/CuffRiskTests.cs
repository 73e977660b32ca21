using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Simulation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace EdgeIdh.Tests.Monitoring;

public sealed class CuffRiskTests
{
    private static readonly PatientHistory Prone = History("a", 84, 102, 96, 88, 110, 79, 104, 99, 86, 101);
    private static readonly PatientHistory Steady = History("b", [.. Enumerable.Repeat(125.0, 10)]);

    [Fact]
    public void The_risk_is_the_documented_formula_and_gives_its_reason()
    {
        FeatureRow row = Started(Prone, 110).Cuff(60, 104).To(65).RowAt(65);

        double[] lows = [.. Prone.Sessions.Select(past => past.LowestMmHg)];
        double usualLow = lows.Append((104 + 110) / 2.0).GeometricMean();
        double pastSwing = lows.Select(low => Math.Log((low + 20) / low)).Append(0.22).Average();
        double lowScatter = Math.Sqrt((9 * lows.Select(low => Math.Log(low)).Variance() + 2 * 0.01) / 11);
        double level = CuffModel.Default.Level!.Apply([2 * Math.Sqrt(104 / 130.0) - 2, Math.Log(usualLow / 130)]);
        double spread = Math.Exp(CuffModel.Default.Spread!.Apply(
            [Math.Log(pastSwing / 0.22), Math.Log(110 / 104.0), Math.Log(lowScatter / 0.1)]));
        Assert.Equal(StudentT.CDF(level, spread, 2, Math.Log(90 / 130.0)), row.CuffRisk!.Risk, 1e-9);
        Assert.Equal("104 now, and under 90 in 4 of the last 10 sessions.", row.CuffRisk.Reason);
        Assert.Equal("84 102 96 88 110 79 104 99 86 101", row.Fields().Single(field => field.Name == "history_lowest_mmhg").Text);
    }

    [Fact]
    public void The_risk_and_its_reason_follow_the_patients_own_limit_at_once()
    {
        Bench bench = Started(Prone, 120).To(7).Do(new LimitsCommand(105)).To(10);
        CuffRisk usual = bench.RowAt(5).CuffRisk!;
        CuffRisk own = bench.RowAt(10).CuffRisk!;

        Assert.InRange(own.Risk, 3 * usual.Risk, 1);
        Assert.Equal("120 now, and under 105 in 9 of the last 10 sessions.", own.Reason);
        Assert.Equal(100, Started(Prone, 165).To(5).RowAt(5).CuffRisk!.LimitMmHg);
    }

    [Fact]
    public void A_model_of_version_1_gives_the_risk_under_90_that_it_always_did()
    {
        using FileStream stored = File.OpenRead(Places.Fixture("cuff-model-v1.json"));
        CuffModel model = ModelFile.Read(stored, "fixture").Cuff!;

        Bench bench = Started(Prone, 170, new() { Forecast = new() { CuffModel = model } }).Cuff(60, 104).To(65);

        CuffFit fit = model.WithHistory!;
        double logOdds = fit.Intercept - fit.Weights[0] * Math.Log(104 - 60) + fit.Weights[1] * 66
            + fit.Weights[2] * Math.Sqrt(4.1 / 11) + fit.Weights[3] * (10 * 20 + 30) / 11;
        CuffRisk risk = bench.RowAt(65).CuffRisk!;
        Assert.Equal(1 / (1 + Math.Exp(-logOdds)), risk.Risk, 1e-12);
        Assert.Equal("104 now, down from 170, and under 90 in 4 of the last 10 sessions.", risk.Reason);
    }

    [Fact]
    public void A_lower_reading_or_a_worse_past_never_lowers_a_risk_that_is_under_a_half() =>
        Gen.Select(Gen.Int[40, 250], Gen.Int[40, 250], Gen.Double[60, 200].Array[0, 10], Gen.Int[1, 9]).ForAll(300, input =>
        {
            (int firstMmHg, int latestMmHg, double[] lowestMmHg, int lessMmHg) = input;
            static double Risk(double[] past, double first, double latest) =>
                CuffModel.Default.Risk(CuffFacts.Before(History("a", past)).After(first).After(latest));

            double risk = Math.Min(0.5, Risk(lowestMmHg, firstMmHg, latestMmHg));
            Assert.InRange(Risk(lowestMmHg, firstMmHg, latestMmHg - lessMmHg), risk, 1);
            Assert.InRange(Risk([.. lowestMmHg.Select(mmHg => mmHg - lessMmHg)], firstMmHg, latestMmHg), risk - 1e-12, 1);
        });

    [Theory]
    [InlineData(0.01, 900)]
    [InlineData(1, 2100)]
    public void A_risk_over_the_threshold_brings_the_next_reading_forward(double threshold, double dueS)
    {
        var settings = new MonitorSettings { Forecast = new() { CuffThreshold = threshold } };
        Bench bench = Started(History("a", 84, 110, 112, 115), 130, settings).To(2200);

        AlarmChanged prompt = Assert.Single(bench.Changes(Alarm.CheckPressure));
        Assert.Equal(dueS, prompt.TimeS);
        Assert.Equal(dueS, bench.RowAt(5).CuffDue!.TimeS);
        Assert.Equal(threshold < 1, prompt.Reason.Contains("%: 130 then, and under 90 in 1 of the last 4 sessions."));
    }

    [Fact]
    public void It_is_unknown_before_a_reading_after_a_withdrawn_one_and_once_its_75_minutes_have_passed()
    {
        Bench bench = Started(Prone, null).Cuff(7, 250).To(12).Do(new OverrideCuffCommand(1, CuffOverride.Withdraw)).Cuff(20, 130).To(4525);

        Assert.Equal([false, true, false, true, false], ((double[])[5, 10, 15, 4520, 4525]).Select(timeS => bench.RowAt(timeS).CuffRisk is not null));
        Assert.Equal(Started(Prone, 130).To(5).RowAt(5).CuffRisk, bench.RowAt(25).CuffRisk);
    }

    [Theory]
    [InlineData("b")]
    [InlineData(null)]
    public void Correcting_the_code_leaves_nothing_of_the_wrong_patients_history(string? code)
    {
        PatientHistory? right = code is null ? null : Steady;
        Bench corrected = Started(Prone, 108).To(950).Do(new CorrectPatientCommand(code) { History = right, By = "ann" }).To(960);

        Assert.Equal(Bench.Bits(Started(right, 108).To(960).RowAt(960)), Bench.Bits(corrected.RowAt(960)));
        Assert.Equal(new PatientRestated(950, code, code is null ? 0 : 10) { By = "ann" }, corrected.Outputs.OfType<PatientRestated>().Single());
        Assert.Equal(code, corrected.Monitor.Facts.PatientCode);
        Assert.Equal([AlarmState.Raised, AlarmState.Cleared], corrected.Changes(Alarm.CheckPressure).Select(change => change.State));
    }

    [Fact]
    public void History_is_the_last_ten_sessions_and_none_of_over_60_days()
    {
        static double[] Kept(params double[] daysAgo) =>
            [.. new PatientHistory("a", daysAgo.Select(days => new PastSession(days, 80, 120)))
            .Sessions.Select(session => session.DaysAgo)];

        Assert.Empty(Kept(61, 95, 400));
        Assert.Equal([60, 2], Kept(2, 61, 60));
        Assert.Equal([10, 9, 8, 7, 6, 5, 4, 3, 2, 1], Kept(1, 12, 2, 3, 4, 11, 5, 6, 7, 8, 9, 10));
    }

    [Theory]
    [InlineData("""{"type": "start", "patient_code": "a", "history": {"patient_code": "b"}}""", "not this patient's")]
    [InlineData("""{"type": "correct_patient", "history": {"sessions": []}}""", "not this patient's")]
    [InlineData("""{"type": "start", "patient_code": "a", "history": []}""", "must be an object")]
    [InlineData("""{"type": "start", "patient_code": "a", "history": {"patient_code": "a", "sessions": [90]}}""", "list of objects")]
    [InlineData(
        """{"type":"start","patient_code":"a","history":{"patient_code":"a","sessions":[{"lowest_mmhg": 90, "highest_mmhg": 120}]}}""",
        "\"days_ago\" is missing")]
    [InlineData(
        """{"type":"start","patient_code":"a","history":{"patient_code":"a","sessions":[{"days_ago":2,"lowest_mmhg":90,"highest_mmhg":80}]}}""",
        "\"highest_mmhg\" is 80")]
    public void A_history_that_is_faulty_or_anothers_is_refused(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => CommandJson.Read(JsonElement.Parse(json))).Message);

    [Fact]
    public void The_monitor_itself_refuses_anothers_history_and_one_that_comes_after_the_code_was_changed()
    {
        Bench bench = new Bench(4).Do(new StartCommand("a")).Do(new CorrectPatientCommand("b")).Do(new HistoryCommand("a") { History = Prone }).To(5);
        bench.Do(new HistoryCommand("b") { History = Steady }).To(10);

        Assert.NotNull(new Bench(4).Monitor.Refusal(new StartCommand("b") { History = Prone }));
        Assert.Equal((PatientHistory.None, Steady), (bench.RowAt(5).History, bench.RowAt(10).History));
    }

    [Fact]
    public void A_history_is_recorded_to_the_bit() =>
        Gen.Select(Gen.Double[0, 60], Gen.Double[30, 150], Gen.Double[150, 300], (days, lowest, highest) =>
            new PastSession(days, lowest, highest)).Array[0, 12].ForAll(50, sessions =>
        {
            var history = new PatientHistory("é 7", sessions);
            foreach (Command command in (Command[])[new StartCommand("é 7", SystolicMmHg: 120) { History = history },
                new CorrectPatientCommand("é 7") { History = history, Id = "1" }])
            {
                Assert.Equal(command, JournalJson.Read(JsonElement.Parse(JournalJson.Write(command))));
            }
        });

    [Fact]
    public void A_simulated_patients_past_follows_the_patient_and_knows_nothing_of_today()
    {
        static double[] LowestMmHg(Scenario today, long patient) =>
            [.. EarlierSessions.Of(new SimulationSettings(today, 5) { PatientSeed = patient })
                .Select(past => past.Readings.Min(reading => reading.SystolicMmHg))];
        static int Falls(IEnumerable<int> patients) =>
            patients.Sum(patient => EarlierSessions.Of(new SimulationSettings(Scenario.Random, patient))
            .Count(past => past.Readings.Any(reading => reading.SystolicMmHg < 90)));

        int[] byProneness = [.. Enumerable.Range(0, 100).OrderBy(patient => Patient.Draw(patient).Proneness)];
        Assert.Equal(LowestMmHg(Scenario.Stable, 1), LowestMmHg(Scenario.SuddenIdh, 1));

        // Two counts of the same rate differ by about the root of their sum.
        int ofSteady = Falls(byProneness[..4]);
        int ofProne = Falls(byProneness[^4..]);
        Assert.True(ofProne - ofSteady > 2 * Math.Sqrt(ofProne + ofSteady), $"{ofProne} falls against {ofSteady}");
    }

    [Theory]
    [InlineData("cuff-model-v1.json")]
    [InlineData("cuff-model-v2.json")]
    public void A_stored_cuff_model_opens_whole(string fixture)
    {
        using FileStream stored = File.OpenRead(Places.Fixture(fixture));
        using var again = new MemoryStream();
        ModelFile.Read(stored, "fixture").Cuff!.Write(again);

        Assert.Equal(File.ReadAllBytes(Places.Fixture(fixture)), again.ToArray());
    }

    [Theory]
    [InlineData("version", "3", "version 3")]
    [InlineData("inputs", "[\"moon_phase\"]", "other inputs")]
    [InlineData("threshold", "0", "numbers do not fit")]
    [InlineData("level", """{"intercept": 1, "weights": [1]}""", "numbers do not fit")]
    [InlineData("spread", "null", "numbers do not fit")]
    [InlineData("trained_on", "null", "not a whole model")]
    public void A_cuff_model_that_does_not_fit_is_refused_by_name(string member, string value, string expected)
    {
        JsonNode model = JsonNode.Parse(File.ReadAllText(Places.Fixture("cuff-model-v2.json")))!;
        model[member] = JsonNode.Parse(value);

        Assert.Matches(
            $"^ward.json: .*{expected}", Assert.Throws<BadInputException>(() =>
            ModelFile.Read(new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(model)), "ward.json")).Message);
    }

    private static PatientHistory History(string code, params double[] lowestMmHg) =>
        new(code, lowestMmHg.Select((mmHg, i) => new PastSession(2 * (lowestMmHg.Length - i), mmHg, mmHg + 20)));

    private static Bench Started(PatientHistory? history, double? systolicMmHg, MonitorSettings? settings = null) =>
        new Bench(settings ?? new MonitorSettings(), 4).Do(new StartCommand(history?.PatientCode, SystolicMmHg: systolicMmHg) { History = history });
}
