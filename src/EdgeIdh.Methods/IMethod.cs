using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Methods;

/// <summary>
/// One method at work in one session. Its <see cref="MethodDefinition"/> says what it needs and what it gives. It must
/// depend on these calls alone, and not on how the samples are cut. If it throws, it is off for the rest of the session.
/// </summary>
public interface IMethod
{
    /// <summary>Whether it has given any result so far, and on what, or why not.</summary>
    (bool Ran, string Reason) Status { get; }

    /// <summary>
    /// What it saw at the latest <see cref="Write"/>. Null while it cannot tell, and for a method that has no sign.
    /// </summary>
    Sign? Sign => null;

    /// <summary>Takes samples of each signal that it declares, NaN where missing. It must not allocate.</summary>
    void Push(Role role, ReadOnlySpan<double> samples)
    {
    }

    /// <summary>Called four times a second, when every signal has been pushed up to that time.</summary>
    void Tick(double timeS)
    {
    }

    /// <summary>
    /// Takes the beats of each signal that it declares, in order and within a few seconds of their samples.
    /// </summary>
    void Add(Role role, Beat beat)
    {
    }

    /// <summary>Called with every cuff reading so far, oldest first, after any change to them.</summary>
    void ReviewReadings(IReadOnlyList<CuffVerdict> verdicts)
    {
    }

    /// <summary>Sets those of its columns that it knows. It is called once for each row of features.</summary>
    void Write(double timeS, NamedValues row);
}

/// <summary>The method that gives each cuff reading its verdict, and estimates the pressure between readings.</summary>
public interface IReadingJudge : IMethod
{
    /// <summary>Every reading so far, as the rules and the nurse now see it.</summary>
    IReadOnlyList<CuffVerdict> Verdicts { get; }

    /// <summary>True when the estimate waits only for a reading at the pump's new speed.</summary>
    bool AwaitsReadingAtNewSpeed { get; }

    /// <summary>Null while it says nothing of the patient's pressure.</summary>
    LinePressure? Line { get; }

    /// <summary>Whether a line's sensor is giving live pressures.</summary>
    bool IsLive(Role line);

    PressureEstimate? EstimateAt(double timeS);

    /// <summary>Judges the session's next reading against the line pressure as it is now.</summary>
    /// <param name="whyNotNow">Why the reading does not belong to this moment, if it does not.</param>
    void Judge(CuffReading reading, string? whyNotNow);

    /// <summary>
    /// Judges the next reading against the line pressure that a mistyped one had, and those since again.
    /// </summary>
    void JudgeInPlaceOf(int mistyped, CuffReading reading);

    /// <summary>Judges every reading again, for an access that has been corrected.</summary>
    void JudgeAgain();

    /// <summary>Applies a nurse's word to a reading, and judges the whole session again in its light.</summary>
    void Overrule(int number, CuffOverride decision);
}

/// <summary>The method that smooths the session's series of pressures at each beat.</summary>
public interface IPressureTrend : IMethod
{
    /// <returns>The trend at that beat.</returns>
    double Follow(double timeS, double systolicMmHg);
}
