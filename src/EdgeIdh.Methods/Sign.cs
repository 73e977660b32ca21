namespace EdgeIdh.Methods;

/// <summary>
/// A change that a method has seen and that may mean a fall of pressure. It is unproved, so all that it can do is bring
/// the next cuff reading forward.
/// </summary>
/// <param name="Strength">
/// 0 is as at this patient's start, 1 is worth a cuff reading, and 2 is twice that change. It is under 0 for a change
/// the other way.
/// </param>
/// <param name="Reason">A phrase for a nurse, in lower case: "finger pulse down to 60% of the start".</param>
public readonly record struct Sign(double Strength, string Reason);
