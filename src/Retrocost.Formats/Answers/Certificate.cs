using System.Text.Json;
using Retrocost.Form;
using Retrocost.Formats.Output;
using Retrocost.Formats.Tables;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Answers;

/// <summary>What a price or a multiplier belongs to. A model that has no actions leaves that empty.</summary>
internal readonly record struct ProofLabel(string Period, string Name, string Action);

/// <summary>Writes an answer's proof: which finite programs it uses, their prices and their multipliers.</summary>
internal sealed class Certificate(PosedProblem problem, FormBuilder builder)
{
    public const string Programs = "certificate/programs.json";
    public const string Prices = "certificate/prices.csv";
    public const string Multipliers = "certificate/multipliers.csv";

    public static Role Price { get; } = new("price", "", isNumber: true);

    public static Role Multiplier { get; } = new("multiplier", "", isNumber: true);

    /// <summary>What a number has beyond 16 digits. Only proofs that need it have the column.</summary>
    public static Role Remainder { get; } = new("remainder", "", isNumber: true);

    /// <summary>A program's name in the files, which call the truncation a cut.</summary>
    public static string NameOf(ProgramKind kind) => kind == ProgramKind.Truncation ? "cut" : Json.Word(kind);

    public void Write(LowerProof? lower, UpperProof? upper, CreateFile create)
    {
        create.Write(
            Programs,
            Json.Object(json =>
            {
                Describe(json, "lower", lower?.Program);
                Describe(json, "upper", upper?.Program);
            })
        );
        Write(create(Prices), Price, upper is null ? [] : Rows(upper.Program), upper?.Prices ?? [], upper?.Remainders);
        Write(
            create(Multipliers),
            Multiplier,
            lower is null ? [] : Columns(lower.Program),
            lower?.Multipliers ?? [],
            lower?.Remainders
        );
    }

    public IEnumerable<ProofLabel> Rows(FiniteProgram program) =>
        from block in program.Blocks
        let period = Label(block.Period)
        from row in Enumerable.Range(0, block.Box.Count)
        select block.Period == FiniteProgram.SharedPeriod
            ? Shared(row)
            : new ProofLabel(period, problem.Wording.RowName(block.Period, row), "");

    public IEnumerable<ProofLabel> Columns(FiniteProgram program)
    {
        foreach (var (period, _, stage, _, _) in program.Groups)
        {
            var label = Label(period);
            for (var column = 0; column < stage.Count; column++)
                yield return period == FiniteProgram.SharedPeriod ? Shared(column) : Own(label, period, column);
        }
    }

    private static void Describe(Utf8JsonWriter json, string name, FiniteProgram? program)
    {
        if (program is null)
            return;
        json.WriteStartObject(name);
        json.WriteString("program", NameOf(program.Kind));
        json.WriteNumber("horizon", program.Horizon);
        json.Number("weightDecay", program.Form.WeightDecay);
        json.WriteEndObject();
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
        var hasAction = problem is ProcessProblem;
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
