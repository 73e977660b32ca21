namespace EdgeIdh.Simulation;

/// <summary>What stays the same from one of a person's sessions to the next.</summary>
internal sealed record Patient
{
    /// <summary>The chance that a session ends in a fall. A few patients supply most of them.</summary>
    public double Proneness { get; init; }

    public double SystolicMmHg { get; init; }

    public double PulsePressureShare { get; init; }

    public double HeartRateBpm { get; init; }

    /// <summary>The relative loss of stroke volume for each unit of central blood volume lost.</summary>
    public double PreloadSensitivity { get; init; }

    public double ReflexGain { get; init; }

    /// <summary>How far full sympathetic drive can raise the heart rate, as a share of its resting value.</summary>
    public double RateReserve { get; init; }

    /// <summary>The same for the vessels' resistance.</summary>
    public double ResistanceReserve { get; init; }

    /// <summary>The finger's resistance is the body's to this power: skin is the first bed to be shut.</summary>
    public double FingerExponent { get; init; }

    /// <summary>The round trip to the main reflecting site, below the aorta.</summary>
    public double ReflectionDelayS { get; init; }

    public double Reflection { get; init; }

    /// <summary>The share of a reflected wave that comes round again.</summary>
    public double Rereflection { get; init; }

    public double TissueLagS { get; init; }

    public double BreathHz { get; init; }

    public double EctopicChance { get; init; }

    public bool HasAtrialFibrillation { get; init; }

    /// <summary>How much arterial line pressure moves for each mmHg of systolic pressure.</summary>
    public double LineCoupling { get; init; }

    public static Patient Draw(long seed)
    {
        var random = new SeededRandom(seed, RandomStream.Patient);
        double frailty = Math.Pow(random.Between(0, 1), 4);
        return new Patient
        {
            Proneness = 0.04 + 0.4 * frailty,
            SystolicMmHg = Math.Clamp(random.Normal(153 - 15 * frailty, 15), 120, 195),
            PulsePressureShare = random.Between(0.40, 0.52),
            HeartRateBpm = Math.Clamp(random.Normal(74, 9), 52, 98),
            PreloadSensitivity = random.Between(0.9, 1.7),
            ReflexGain = random.Between(8, 14),
            RateReserve = random.Between(0.12, 0.35),
            ResistanceReserve = random.Between(0.25, 0.5) - 0.08 * frailty,
            FingerExponent = random.Between(2, 3.2),
            ReflectionDelayS = random.Between(0.23, 0.29),
            Reflection = random.Between(0.28, 0.42),
            Rereflection = random.Between(0.32, 0.48),
            TissueLagS = random.Between(0.025, 0.06),
            BreathHz = random.Between(0.2, 0.3),
            EctopicChance = 0.002 + 0.03 * Math.Pow(random.Between(0, 1), 4),
            HasAtrialFibrillation = random.Chance(0.1),
            LineCoupling = random.Between(0.8, 1.1),
        };
    }
}
