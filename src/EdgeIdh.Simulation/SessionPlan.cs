namespace EdgeIdh.Simulation;

/// <summary>How a session's circulation goes.</summary>
internal enum Course
{
    /// <summary>Only ultrafiltration, which the reflex meets.</summary>
    Even,

    /// <summary>Blood pools in the gut's veins and the vessels constrict hard, but the pressure holds.</summary>
    Strained,

    /// <summary>Pooling goes on until the reflex has no more to give.</summary>
    Saturates,

    /// <summary>Strained, and then the reflex gives way.</summary>
    StrainedThenGivesWay,

    /// <summary>The reflex gives way with no sign before it.</summary>
    GivesWay,
}

/// <summary>All that is drawn once for a session: the patient as they are today, and what will happen when.</summary>
internal sealed class SessionPlan
{
    public SessionPlan(SimulationSettings settings)
    {
        var random = new SeededRandom(settings.Seed, RandomStream.Plan);
        Scenario = settings.Scenario;
        DurationS = Math.Round(settings.Minutes * 60);
        bool named = Scenario != Scenario.Random;

        // A named scenario shows one thing, so its patient starts well clear of the limit and wanders little.
        Patient usual = Patient.Draw(settings.PatientSeed ?? settings.Seed);
        double todayMmHg = usual.SystolicMmHg + random.Normal(0, 8);
        double namedMmHg = double.Lerp(134, 154, Math.Clamp((todayMmHg - 115) / 75, 0, 1));
        double leastReserve = Scenario == Scenario.Compensated ? 0.42 : 0;
        Patient = usual with
        {
            SystolicMmHg = named ? namedMmHg : Math.Clamp(todayMmHg, 112, 200),
            HeartRateBpm = usual.HeartRateBpm + random.Normal(0, 3),
            HasAtrialFibrillation = named ? Scenario == Scenario.AtrialFibrillation : usual.HasAtrialFibrillation,
            ResistanceReserve = Math.Max(leastReserve, usual.ResistanceReserve),
        };
        WanderShare = named ? 0.025 : 0.088;
        UltrafiltrationLPerH = Math.Clamp(random.Normal(0.7, named ? 0.04 : 0.14), 0.3, 1.1);
        Course = DrawCourse(random);

        // Falls gather in the third hour, though real ones come at any time.
        CrisisS = DurationS * (named ? random.Between(0.55, 0.75) : Math.Clamp(random.Normal(0.62, 0.17), 0.2, 0.92));
        PoolingFromS = Math.Max(0.04 * DurationS, CrisisS - DurationS * random.Between(0.22, 0.42));
        StrainedMmHg = Math.Max(named ? 114 : 108, Patient.SystolicMmHg * random.Between(0.76, 0.86));
        GivesWayOverS = Math.Min(random.Between(240, 480), 0.15 * DurationS);
        NadirMmHg = random.Between(72, 84);
        OutlierChance = Scenario == Scenario.CuffOutliers ? 0.25 : 0.04;
        FlowMlMin = 10 * Math.Round(random.Between(25, 35));
        MishapS = DurationS * random.Between(0.28, 0.4);
        NewFlowMlMin = FlowMlMin + (random.Chance(0.5) ? 60 : -60);
    }

    public Scenario Scenario { get; }

    public Patient Patient { get; }

    public double DurationS { get; }

    /// <summary>The deviation of the pressure that the body aims for, as a share of it.</summary>
    public double WanderShare { get; }

    public double UltrafiltrationLPerH { get; }

    public Course Course { get; }

    public double PoolingFromS { get; }

    /// <summary>When the pressure reaches 90, the strain its height, or the reflex gives way.</summary>
    public double CrisisS { get; }

    public double StrainedMmHg { get; }

    public double GivesWayOverS { get; }

    /// <summary>The pressure at which symptoms bring the nurse, who stops ultrafiltration and gives saline.</summary>
    public double NadirMmHg { get; }

    public double OutlierChance { get; }

    private double FlowMlMin { get; }

    private double NewFlowMlMin { get; }

    /// <summary>When the ring comes off, or the pump is changed.</summary>
    private double MishapS { get; }

    public bool IsRingOff(double timeS) =>
        Scenario == Scenario.RingOff && timeS >= MishapS && timeS < MishapS + 0.2 * DurationS;

    /// <summary>In <c>pump-change</c> the speed is changed, and later the pump is stopped for a while.</summary>
    public double FlowMlMinAt(double timeS)
    {
        if (Scenario != Scenario.PumpChange || timeS < MishapS)
            return FlowMlMin;

        double stopS = 2 * MishapS;
        bool isStopped = timeS >= stopS && timeS < stopS + Math.Min(120, 0.1 * DurationS);
        return isStopped ? 0 : NewFlowMlMin;
    }

    private Course DrawCourse(SeededRandom random)
    {
        bool falls = random.Chance(Patient.Proneness);
        double kind = random.Between(0, 1);
        return Scenario switch
        {
            Scenario.Compensated => Course.Strained,
            Scenario.GradualIdh => Course.Saturates,
            Scenario.SuddenIdh => Course.GivesWay,
            Scenario.Random when falls && kind < 0.2 => Course.GivesWay,
            Scenario.Random when falls && kind < 0.4 => Course.StrainedThenGivesWay,
            Scenario.Random when falls => Course.Saturates,
            Scenario.Random when kind < 0.2 => Course.Strained,
            _ => Course.Even,
        };
    }
}
