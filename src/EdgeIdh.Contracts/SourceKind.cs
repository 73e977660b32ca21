namespace EdgeIdh.Contracts;

public enum SourceKind
{
    Hardware,
    Simulated,
    File,
}
