using Retrocost.Formats.Answers;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Results;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>Reads an answer folder and checks all that it claims: the proof first, and then what rests on it.</summary>
internal sealed class SavedAnswer(string folder)
{
    public const string Input = "input";

    private const string Result = ResultJson.FileName;

    private readonly Findings findings = new();
    private double? tolerance;

    /// <summary>
    /// A folder that is no answer at all is bad input. Anything wrong within an answer is a fault of its proof.
    /// </summary>
    public Verdict Examine()
    {
        var result = ReadResult();
        try
        {
            if (result.Has(FitJson.Mark))
                new SavedFit(folder, result, findings).Check();
            else
                Check(result);
        }
        catch (InputException exception)
        {
            foreach (var error in exception.Errors)
                findings.Fail(error.ToString());
        }

        return findings.Verdict(tolerance);
    }

    private static PosedProblem ReadProblem(string path)
    {
        var manifest = Path.Combine(path, Manifest.FileName);
        return ProblemReader.Read(manifest, null, new ReadContext { IsSaved = true }, Purpose.Solve);
    }

    private SavedJson ReadResult()
    {
        if (!File.Exists(Path.Combine(folder, Result)))
            throw new InputException(folder, 0, $"this is not an answer folder: it has no {Result}.");

        var result = SavedJson.Read(folder, Result);
        if (result.HasNumber("formatVersion", ResultJson.FormatVersion))
            return result;

        throw new InputException(
            Path.Combine(folder, Result),
            0,
            $"this is not a result of format version {ResultJson.FormatVersion}. If a later Retrocost wrote it, "
                + "use that one."
        );
    }

    private void Check(SavedJson result)
    {
        tolerance = result.Number("tolerance");
        var input = RivalsFile.AddTo(ReadProblem(Path.Combine(folder, Input)), folder);
        var builder = new FormBuilder(input);
        var programs = SavedJson.Read(folder, Certificate.Programs);
        var evidence = new SavedCertificate(input, builder, folder).ReadEvidence(programs);
        var upper = evidence.Upper;
        var answer = upper is null ? null : ReadProblem(folder);
        if (answer is not null && SameProblem.Fault(input, answer, result.NumberIfAny("allowance")) is { } difference)
        {
            findings.Fail(difference);
            return;
        }

        var claims = ClaimsOf(result, answer);
        var losses = Verifier.Check(input, claims, evidence, findings);
        if (findings.IsSound)
            RequireSomethingProven(claims);
        if (!findings.IsSound)
            return;

        var changes = new ChangesCheck(input, answer, findings);
        changes.Check(folder);
        new ParametersCheck(result.Object("parameters"), claims, findings).Check(input);
        new SearchCheck(result, claims, findings).Check(upper?.Program.Horizon);
        var attempt = new Attempt(
            input,
            builder,
            new() { Status = claims.Status, UpperProof = losses?.New?.Proof ?? upper }
        )
        {
            Losses = losses,
        };
        new FieldsCheck(result, input, claims, findings).Check(changes.Count, attempt);

        var account = losses is null ? null : LossParts.Account(losses);
        new LossesCheck(account, new(input), findings).Check(folder, result);

        var views = new ViewsCheck(folder, input, result, findings);
        views.CheckEasing();
        views.CheckPlainModel(answer);
        views.CheckSums(
            claims.Timeline ?? input.Timeline,
            [.. changes.Terms, .. account?.Parts.Select(Summand.Of) ?? []]
        );
        new ReportCheck(folder, findings).Check(result);
        new DrawsCheck(folder, result, findings).Check();
    }

    /// <summary>
    /// A folder must not pass because it has been emptied of claims, or offer costs that nothing proves.
    /// </summary>
    private void RequireSomethingProven(Claims claims)
    {
        if (claims.CostsAt is not null)
            return;

        findings.Require(
            !File.Exists(Path.Combine(folder, Manifest.FileName)),
            $"The folder has a {Manifest.FileName} with new costs, but the certificate proves none."
        );
        findings.Require(
            claims is not { Status: SolveStatus.Stopped, Lower: 0, Loss: { OldLoss: null, LeastLoss: null or 0 } },
            "There is nothing to verify: the solve stopped before it had any costs, or a lower bound above 0."
        );
    }

    private static Claims ClaimsOf(SavedJson result, PosedProblem? answer) =>
        new(
            result.Word<SolveStatus>("status"),
            result.Number("lowerBound"),
            result.NumberOrNull("upperBound"),
            result.Number("tolerance"),
            answer?.StatedTimeline,
            answer is null ? null : period => answer.CostsAt(period).Cost,
            [.. answer?.Controls.Parameters?.Select(parameter => parameter.Value) ?? []]
        )
        {
            Loss = new(
                result.NumberIfAny("oldLoss"),
                result.NumberIfAny("loss"),
                result.NumberIfAny("leastLoss"),
                result.NumberIfAny("allowance")
            ),
        };
}
