using Firely.Fhir.Validation;
using Hl7.Fhir.Model;
using Hl7.Fhir.Serialization;
using Hl7.Fhir.Specification.Source;
using Hl7.Fhir.Specification.Terminology;

namespace EdgeIdh.Tests.Export;

/// <summary>Firely's strict parser, and its validator over the R4 specification's own profiles.</summary>
internal static class Fhir
{
    private static readonly Lazy<Validator> Checker = new(() =>
    {
        var specification = new CachedResolver(ZipSource.CreateValidationSource());
        return new Validator(specification, new LocalTerminologyService(specification));
    });

    public static Observation[] Observations(this Bundle bundle, string code) =>
        [.. bundle.Entry.Select(entry => entry.Resource).OfType<Observation>().Where(observation => observation.Code!.Coding[0].Code == code)];

    public static Bundle Parse(string json) => FhirJsonDeserializer.STRICT.Deserialize<Bundle>(json);

    /// <summary>Each resource is also held to the profiles that it claims.</summary>
    public static string[] Errors(Resource resource)
    {
        static bool IsError(OperationOutcome.IssueComponent issue) =>
            issue.Severity is OperationOutcome.IssueSeverity.Error or OperationOutcome.IssueSeverity.Fatal;

        lock (Checker)
            return [.. Checker.Value.Validate(resource).Issue.Where(IsError).Select(issue => $"{issue}")];
    }
}
