using System.Text.Json;
using Retrocost.Form;
using Retrocost.Formats.Output;
using Retrocost.Formats.Tables;
using Retrocost.Models;
using Retrocost.Models.Losses;
using Retrocost.Verification;

namespace Retrocost.Formats.Answers;

/// <summary>What a price or a multiplier belongs to. A model that has no actions leaves that empty.</summary>
internal readonly record struct ProofLabel(string Period, string Name, string Action);

/// <summary>One part of a proof: its name in the list of programs, and the table of its numbers.</summary>
internal sealed record ProofPart(string Name, string Table)
{
    public static ProofPart Upper { get; } = new("upper", "certificate/prices.csv");

    public static ProofPart Lower { get; } = new("lower", "certificate/multipliers.csv");

    public static ProofPart Least { get; } = new("leastLoss", "certificate/least-loss-multipliers.csv");

    public static ProofPart OldUpper { get; } = new("oldLossUpper", "certificate/old-loss-prices.csv");

    public static ProofPart OldLower { get; } = new("oldLossLower", "certificate/old-loss-multipliers.csv");
}

/// <summary>Writes an answer's proof: which finite programs it uses, their prices and their multipliers.</summary>
internal sealed class Certificate(PosedProblem problem, FormBuilder builder)
{
    public const string Programs = "certificate/programs.json";
    public const string LossMultiplier = "lossMultiplier";

    public static Role Price { get; } = new("price", "", isNumber: true);

    public static Role Multiplier { get; } = new("multiplier", "", isNumber: true);

    /// <summary>What a number has beyond 16 digits. Only proofs that need it have the column.</summary>
    public static Role Remainder { get; } = new("remainder", "", isNumber: true);

    /// <summary>A program's name in the files, which call the truncation a cut.</summary>
    public static string NameOf(ProgramKind kind) => kind == ProgramKind.Truncation ? "cut" : Json.Word(kind);

    public void Write(Evidence evidence, CreateFile create)
    {
        var losses = evidence.Losses;
        var lower = losses?.Nearest?.Proof ?? evidence.Lower;
        create.Write(
            Programs,
            Json.Object(json =>
            {
                Describe(json, ProofPart.Lower, lower?.Program, losses?.Nearest?.Form.Penalty.Multiplier);
                Describe(json, ProofPart.Upper, evidence.Upper?.Program);
                Describe(json, ProofPart.Least, losses?.Least?.Proof.Program);
                Describe(json, ProofPart.OldLower, losses?.OldAtLeast?.Proof.Program);
                Describe(json, ProofPart.OldUpper, losses?.Old?.Program);
            })
        );
        WritePrices(create(ProofPart.Upper.Table), evidence.Upper);
        WriteMultipliers(create(ProofPart.Lower.Table), lower, losses?.Nearest?.Form);
        if (losses?.Least is { } least)
            WriteMultipliers(create(ProofPart.Least.Table), least.Proof, least.Form);
        if (losses?.OldAtLeast is { } old)
            WriteMultipliers(create(ProofPart.OldLower.Table), old.Proof, old.Form);
        if (losses?.Old is { } prices)
            WritePrices(create(ProofPart.OldUpper.Table), prices);
    }

    public IEnumerable<ProofLabel> Rows(FiniteProgram program) =>
        from block in program.Blocks
        let period = Label(block.Period)
        from row in Enumerable.Range(0, block.Box.Count)
        select block.Period == FiniteProgram.SharedPeriod
            ? Shared(row)
            : new ProofLabel(period, problem.Wording.RowName(block.Period, row), "");

    /// <summary>In the program of a penalty, the pieces of a column or row all bear its name.</summary>
    public IEnumerable<ProofLabel> Columns(FiniteProgram program, PenaltyForm? penalty)
    {
        foreach (var (period, _, stage, _, _) in program.Groups)
        {
            var label = Label(period);
            for (var column = 0; column < stage.Count; column++)
            {
                if (period == FiniteProgram.SharedPeriod)
                {
                    yield return Shared(column);
                    continue;
                }

                var (index, isRow) = penalty?.SourceOf(period, column) ?? (column, false);
                yield return isRow ? new(label, problem.Wording.RowName(period, index), "") : Own(label, period, index);
            }
        }
    }

    private static void Describe(Utf8JsonWriter json, ProofPart part, FiniteProgram? program, double? multiplier = null)
    {
        if (program is null)
            return;
        json.WriteStartObject(part.Name);
        json.WriteString("program", NameOf(program.Kind));
        json.WriteNumber("horizon", program.Horizon);
        json.Number("weightDecay", program.Form.WeightDecay);
        if (multiplier is not null)
            json.Number(LossMultiplier, multiplier);
        json.WriteEndObject();
    }

    private void WritePrices(TextWriter table, UpperProof? proof) =>
        Write(table, Price, proof is null ? [] : Rows(proof.Program), proof?.Prices ?? [], proof?.Remainders);

    private void WriteMultipliers(TextWriter table, LowerProof? proof, PenaltyForm? penalty)
    {
        var labels = proof is null ? [] : Columns(proof.Program, penalty);
        Write(table, Multiplier, labels, proof?.Multipliers ?? [], proof?.Remainders);
    }

    private string Label(int period) => period == FiniteProgram.SharedPeriod ? "all" : problem.Timeline.Labels[period];

    private ProofLabel Own(string label, int period, int column)
    {
        var decision = problem.Wording.DecisionAt(period, column);
        return new(label, decision.Name, decision.Action ?? "");
    }

    private ProofLabel Shared(int unknown)
    {
        var meaning = builder.Shared!.Meaning(unknown);
        return new(Label(FiniteProgram.SharedPeriod), meaning.Name, meaning.Action ?? "");
    }

    private void Write(
        TextWriter writer,
        Role number,
        IEnumerable<ProofLabel> labels,
        double[] values,
        double[]? remainders
    )
    {
        var hasAction = problem.HasActions;
        var hasRemainder = remainders is not null;
        string?[] header =
        [
            "period",
            "name",
            hasAction ? "action" : null,
            number.Name,
            hasRemainder ? Remainder.Name : null,
        ];
        using var table = new CsvWriter(writer, header);
        foreach (var (k, label) in labels.Index())
        {
            table.Text(label.Period).Text(label.Name).Text(hasAction ? label.Action : null);
            table.Number(values[k]).Number(remainders?[k], include: hasRemainder).End();
        }
    }
}
