using System.Text.Json.Nodes;
using CsCheck;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.CuffTables;
using EdgeIdh.Research.Learning.Evaluating;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;
using MathNet.Numerics.Distributions;

namespace EdgeIdh.Tests.Learning;

public sealed class CuffLearningTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void On_real_later_sessions_it_beats_the_latest_reading_by_seven_points()
    {
        LabelledReadings[] sessions = LabelledReadings.Of(Read(Places.RealCuffTable()));

        CuffScores later = Scores(sessions, Split.Time), byPatient = Scores(sessions, Split.Patient);

        // The counts and the latest reading's AUROC are those of an independent trial on this file.
        Assert.Equal((10366, 296, 195), (byPatient.Rows, byPatient.RowsBeforeFall, byPatient.EarlyReadings.Falls));
        Assert.Equal((0.76, 0.74), (Math.Round(later.LatestReadingAuroc.Value, 2), Math.Round(byPatient.LatestReadingAuroc.Value, 2)));
        Assert.InRange(later.AurocGain.Value, 0.07, 1);
        LabelledReadings.ShuffleLabels(sessions);

        // By chance alone, an AUROC over n falls among many more readings has a variance of 1 / 12n.
        double standardError = Math.Sqrt(1.0 / (12 * byPatient.RowsBeforeFall));
        Assert.Equal(0.5, Scores(sessions, Split.Patient).Auroc.Value, tolerance: 3 * standardError);
    }

    [Fact]
    public void On_real_patients_left_out_it_ranks_well_with_or_without_history_and_its_high_risks_come_true()
    {
        ScoredReadings[] scored = Score(LabelledReadings.Of(Read(Places.RealCuffTable())), Split.Patient);

        CuffScores scores = CuffScores.Of(scored, Cancellation);
        ScoredRow[] high = [.. CuffScores.RowsOf(scored, CuffScores.Risk).Where(row => row.Score > 0.25)];

        // What the released model scored on the same rows. Its successor must be no worse.
        const double AurocOfVersion1 = 0.8364;
        Assert.InRange(scores.Auroc.Value, AurocOfVersion1, 1);
        Assert.InRange(scores.AurocWithoutHistory, scores.LatestReadingAuroc.Value, 1);
        double risk = high.Average(row => row.Score);
        double cameTrue = high.Average(row => row.Label ? 1 : 0);
        Assert.Equal(risk, cameTrue, tolerance: Sampling.StandardError(risk, high.Length));
    }

    [Fact]
    public void The_fit_finds_the_level_and_spread_that_made_the_readings()
    {
        var random = new Random(1);
        CuffModel truth = CuffModel.Default with { Level = new(0.02, [0.7, 0.2]), Spread = new(-3, [0.3, 1, 0.5]) };
        OutlookExample Draw(int _)
        {
            double[] lowsMmHg = [.. Enumerable.Range(0, random.Next(5)).Select(_ => 80.0 + random.Next(60))];
            var history = new PatientHistory("a", lowsMmHg.Select(low => new PastSession(1, low, low + random.Next(60))));
            CuffFacts facts = CuffFacts.Before(history).After(random.Next(80, 180)).After(random.Next(80, 180));
            CuffOutlook outlook = truth.Outlook(facts)!.Value;
            double t = Math.Clamp(StudentT.Sample(random, 0, 1, CuffOutlook.DegreesOfFreedom), -100, 100);
            return new OutlookExample(facts, outlook.LowestMmHg * Math.Exp(outlook.Spread * t));
        }

        (CuffFit level, CuffFit spread) = OutlookRegression.Fit([.. Enumerable.Range(0, 40_000).Select(Draw)]);

        static double[] Numbers(params CuffFit[] fits) => [.. fits.SelectMany(fit => fit.Weights.Append(fit.Intercept))];
        Assert.All(
            Numbers(truth.Level!, truth.Spread!).Zip(Numbers(level, spread)),
            pair => Assert.Equal(pair.First, pair.Second, 0.1));
    }

    [Fact]
    public void The_built_in_model_is_the_fit_to_the_real_sessions_and_credits_them()
    {
        CuffModel fitted = CuffTraining.Fit(LabelledReadings.Of(Read(Places.RealCuffTable())), "");
        static double[] Numbers(CuffModel model) =>
        [
            model.Threshold,
            model.Level!.Intercept, .. model.Level.Weights,
            model.Spread!.Intercept, .. model.Spread.Weights,
        ];

        Assert.All(Numbers(fitted).Zip(Numbers(CuffModel.Default)), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
        Assert.Contains("Lin et al.", CuffModel.Default.Credit);
    }

    [Fact]
    public void Removing_later_rows_or_other_patients_and_shuffling_the_rest_changes_no_prediction() =>
        Gen.Select(Gen.Int[0, 1000], Gen.Int[1, 14], Gen.Int[0, 12000], Gen.Bool).ForAll(20, input =>
        {
            (int seed, int lastSession, int lastS, bool alone) = input;
            Row[] all = Ward(seed, patients: 3, sessions: 14);
            Row[] kept = [.. all.Where(row => (row.Session, row.TimeS).CompareTo((lastSession, lastS)) <= 0 && (!alone || row.Patient == "p1"))];
            new Random(seed).Shuffle(kept);

            Dictionary<(string, string, double), double> whole = Risks(all), part = Risks(kept);

            Assert.Equal(kept.Length, part.Count);
            Assert.All(part, pair => Assert.Equal(whole[pair.Key], pair.Value));
        });

    [Fact]
    public void Labels_agree_with_looking_ahead_from_every_reading()
    {
        LabelledReadings[] sessions = LabelledReadings.Of(Read(Write(Ward(1, patients: 6, sessions: 30))));

        Assert.All(sessions, session => Assert.Equal(
            session.Session.Readings.Select(now =>
            {
                CuffReading[] all = session.Session.Readings, ahead = [.. all.Where(other => other.TimeS > now.TimeS && other.TimeS <= now.TimeS + 75 * 60)];
                bool hasFallen = all.Any(other => other.TimeS <= now.TimeS && other.SystolicMmHg < 90);
                return ahead.Length == 0 || hasFallen ? null : (bool?)ahead.Any(other => other.SystolicMmHg < 90);
            }),
            session.Labels));
        Assert.Equal(3, sessions.SelectMany(session => session.Labels).Distinct().Count());
    }

    [Fact]
    public void A_table_can_be_labelled_and_scored_by_each_sessions_own_limit_over_another_horizon()
    {
        CuffTable table = Read(Write([new("a", 1, 0, 165), new("a", 1, 1800, 140), new("a", 1, 3600, 95)]));

        LabelledReadings usual = LabelledReadings.Of(table)[0];
        LabelledReadings own = LabelledReadings.Of(table, Labelling.Usual)[0];

        Assert.Equal([false, false, null], usual.Labels);
        Assert.Equal([false, true, null], own.Labels);
        double within75Min = CuffModel.Default.Risk(CuffFacts.Before(PatientHistory.None, 100).After(165));
        Assert.Equal(1 - Math.Pow(1 - within75Min, 30 / 75.0), own.Risks(CuffModel.Default)[0], 1e-12);
    }

    [Fact]
    public void A_table_gives_the_very_risks_that_a_chair_would()
    {
        LabelledReadings[] sessions = LabelledReadings.Of(Read(Write(Ward(2, patients: 1, sessions: 13))));
        var history = new PatientHistory("p0", sessions[..^1].Select((past, i) =>
            new PastSession(12 - i, past.Session.Readings.Min(reading => reading.SystolicMmHg), past.Session.Readings.Max(reading => reading.SystolicMmHg))));

        Bench chair = new Bench(4).Do(new StartCommand("p0") { History = history });

        IEnumerable<double> atChair = sessions[^1].Session.Readings.Select(reading =>
            chair.Cuff(reading.TimeS, reading.SystolicMmHg).To(reading.TimeS + 5).Rows[^1].CuffRisk!.Risk);
        Assert.Equal(sessions[^1].Risks(CuffModel.Default), atChair);
    }

    [Fact]
    public void After_months_away_a_patient_is_scored_as_new()
    {
        LabelledReadings[] sessions = LabelledReadings.Of(Read(_folder.Write(
            "t.csv", "patient,session,time_s,systolic_mmhg\na,2025-01-01,0,80\na,2025-01-03,0,110\na,2025-04-03,0,110\nb,2025-04-05,0,110\n")));

        double[] risks = [.. sessions.Select(session => session.Risks(CuffModel.Default)[0])];

        Assert.Equal(risks[3], risks[2]);
        Assert.True(risks[1] > risks[2]);
    }

    [Fact]
    public void No_reading_is_scored_by_a_fit_that_saw_its_patient_or_with_the_split_in_time_its_session()
    {
        Row[] ward = Ward(3, patients: 8, sessions: 40);
        double[] FirstRisks(Split split, Func<Row, bool> spoil) =>
        [
            .. Score(LabelledReadings.Of(Read(Write(ward.Select(row => spoil(row) ? row with { MmHg = 70 } : row)))), split)
                .Where(each => each.Labelled.Session.Patient == "p0").Take(3).SelectMany(each => each.Risks),
        ];

        static bool IsLate(Row row) => row is { Session: > 30, TimeS: > 0 };
        Assert.Equal(FirstRisks(Split.Time, _ => false), FirstRisks(Split.Time, IsLate));
        Assert.Equal(FirstRisks(Split.Patient, _ => false), FirstRisks(Split.Patient, row => IsLate(row) && row.Patient == "p0"));
        Assert.NotEqual(FirstRisks(Split.Patient, _ => false), FirstRisks(Split.Patient, row => IsLate(row) && row.Patient == "p1"));
    }

    [Fact]
    public void Early_readings_are_counted_as_by_hand()
    {
        // Only the readings of 95 are high. The first fall is flagged, the second comes too long after one, and the third has no sign.
        LabelledReadings[] sessions = LabelledReadings.Of(Read(Write(
        [
            new("a", 1, 0, 95), new("a", 1, 3600, 85), new("a", 1, 5400, 95),
            new("b", 1, 0, 95), new("b", 1, 5400, 80),
            new("c", 1, 0, 150), new("c", 1, 1800, 80),
            new("d", 1, 0, 150), new("d", 1, 900, 150),
        ])));

        EarlyReadings early = CuffScores.Of(Score(sessions, split: null, threshold: 0.05), Cancellation).EarlyReadings;

        var expected = new EarlyReadings(
            0.05, Falls: 3, FallsFlagged: 1, HighShare: 1 / 3.0, ExtraReadingsPerSession: (2 + 3) / 4.0, QuietSessionShare: 0.5);
        Assert.Equal(expected, early);
    }

    [Fact]
    public async Task A_unit_fits_its_own_table_scores_it_and_gives_the_model_to_a_chair()
    {
        Row[] ward = Ward(4, patients: 8, sessions: 40);
        string table = Write(ward);
        string signals = _folder.Write("s.csv", "time_s,arterial_line\n" + string.Concat(Enumerable.Range(0, 200).Select(i => $"{i / 10.0},-150\n")));

        await Executable.SucceedAsync("train", table, "--out", _folder["model.json"]);
        Outcome scored = await Executable.SucceedAsync("evaluate", table, "--model", _folder["model.json"], "--out", _folder["scores"]);
        string cuff = _folder.Write("c.csv", $"time_s,systolic_mmhg\n0,{ward[0].MmHg}\n");
        await Executable.SucceedAsync("analyze", signals, "--cuff", cuff, "--model", _folder["model.json"], "--out", _folder["out"]);
        Outcome wrongKind = await Executable.RunAsync("evaluate", table, "--model", Places.Fixture("model-v2.json"), "--out", _folder["none"]);

        List<Dictionary<string, string>> predictions = Executable.ReadCsv(_folder["scores/predictions.csv"]);
        Assert.Equal(
            ward.Select(row => $"{row.Patient} {row.Session} {row.TimeS}"),
            predictions.Select(row => $"{row["patient"]} {row["session"]} {row["time_s"]}"));
        Assert.Equal(predictions[0]["cuff_risk"], Executable.ReadCsv(_folder["out/features.csv"])[^1]["cuff_risk"]);
        Assert.Contains("so the scores flatter it", scored.Output);
        Assert.Contains($"Only {predictions.Where(row => row["label"] == "1").DistinctBy(row => row["patient"]).Count()} patients fell", scored.Output);
        Assert.InRange((double)JsonNode.Parse(File.ReadAllText(_folder["scores/summary.json"]))!["scores"]!["auroc"]!["value"]!, 0.55, 1);
        Assert.Contains("latest reading", File.ReadAllText(_folder["scores/report.html"]));
        Assert.Equal((2, true), (wrongKind.ExitCode, wrongKind.Error.Contains("fitted to a cuff table", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_table_with_too_few_falls_is_refused_with_the_count_and_can_still_be_scored()
    {
        string table = Write(Enumerable.Range(1, 50).SelectMany(session =>
            (Row[])[new("a", session, 0, 120), new("a", session, 1800, session <= 3 ? 85 : 115)]));

        Outcome refused = await Executable.RunAsync("train", table, "--out", _folder["new/model.json"]);
        await Executable.SucceedAsync("evaluate", Write([new("a", 1, 0, 120)]), "--out", _folder["scores"]);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("too few falls to learn from: 3 in 50 sessions", refused.Error);
        Assert.False(Directory.Exists(_folder["new"]));
        Assert.Single(Executable.ReadCsv(_folder["scores/predictions.csv"]));
    }

    /// <summary>Made-up patients whose pressures scatter round levels of their own, the first of them lowest.</summary>
    private static Row[] Ward(int seed, int patients, int sessions)
    {
        var random = new Random(seed);
        List<Row> rows = [];
        for (int i = 0; i < patients * sessions; i++)
        {
            for (int timeS = 0; timeS < 14400; timeS += 60 * random.Next(10, 100))
                rows.Add(new Row($"p{i / sessions}", 1 + i % sessions, timeS, Math.Round(103 + 3 * (i / sessions) + random.Normal(14))));
        }

        return [.. rows];
    }

    private static CuffTable Read(string path) => CuffTable.Read(path, cancellation: Cancellation);

    private static CuffScores Scores(LabelledReadings[] sessions, Split split) => CuffScores.Of(Score(sessions, split), Cancellation);

    private static ScoredReadings[] Score(LabelledReadings[] sessions, Split? split, double? threshold = null) =>
        CuffTableEvaluator.Score(sessions, "", new ForecastSettings { CuffThreshold = threshold }, split, Cancellation);

    private string Write(IEnumerable<Row> rows) =>
        _folder.Write($"{Guid.NewGuid():N}.csv", "patient,session,time_s,systolic_mmhg\n"
            + string.Concat(rows.Select(row => $"{row.Patient},{row.Session},{row.TimeS},{row.MmHg}\n")));

    private Dictionary<(string, string, double), double> Risks(Row[] rows) => LabelledReadings.Of(Read(Write(rows)))
        .SelectMany(each => each.Session.Readings.Zip(
            each.Risks(CuffModel.Default), (reading, risk) => ((each.Session.Patient, each.Session.Name, reading.TimeS), risk)))
        .ToDictionary();

    private sealed record Row(string Patient, int Session, int TimeS, double MmHg);
}
