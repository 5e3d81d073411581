using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Losses;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>Reads the prices and multipliers of an answer folder.</summary>
internal sealed class SavedCertificate(PosedProblem problem, FormBuilder builder, string folder)
{
    private readonly Certificate labels = new(problem, builder);

    public Evidence ReadEvidence(SavedJson programs)
    {
        if (problem.Controls.Within is null)
            return new(
                ReadLower(programs, ProofPart.Lower, builder.Form, null),
                ReadUpper(programs, ProofPart.Upper, builder.Form)
            );

        var model = new LossModel(problem, builder);
        var upper = ReadUpper(programs, ProofPart.Upper, model.Form);
        var losses = new LossCertificate(
            model,
            upper,
            ReadUpper(programs, ProofPart.OldUpper, model.Form),
            programs.Has(ProofPart.Lower.Name) ? ReadPenalty(ProofPart.Lower, PenaltyOf(programs)) : null,
            ReadPenalty(ProofPart.Least, Penalty.LeastLoss),
            ReadPenalty(ProofPart.OldLower, Penalty.OldLoss)
        );
        return new(null, upper, losses);

        PenaltyMultipliers? ReadPenalty(ProofPart part, Penalty penalty)
        {
            var form = new PenaltyForm(model, penalty);
            return ReadLower(programs, part, form.Form, form) is { } proof ? new(form, proof) : null;
        }
    }

    private static Penalty PenaltyOf(SavedJson programs)
    {
        var multiplier = programs.Object(ProofPart.Lower.Name).Number(Certificate.LossMultiplier);
        if (SettingRules.NotNegative(Certificate.LossMultiplier, multiplier) is { } complaint)
            throw new InputException(Certificate.Programs, 0, complaint);
        return Penalty.OnLoss(multiplier);
    }

    private LowerProof? ReadLower(SavedJson programs, ProofPart part, InverseForm form, PenaltyForm? penalty)
    {
        if (!programs.Has(part.Name))
            return null;
        var program = Program(programs, part, form, isLower: true);
        var numbers = Read(PathOf(part), Certificate.Multiplier, labels.Columns(program, penalty), program.Columns);
        return new(program, numbers.Values) { Remainders = numbers.Remainders };
    }

    private UpperProof? ReadUpper(SavedJson programs, ProofPart part, InverseForm form)
    {
        if (!programs.Has(part.Name))
            return null;
        var program = Program(programs, part, form, isLower: false);
        var numbers = Read(PathOf(part), Certificate.Price, labels.Rows(program), program.Rows);
        return new(program, numbers.Values, null) { Remainders = numbers.Remainders };
    }

    private string PathOf(ProofPart part) => Path.Combine(folder, part.Table);

    private FiniteProgram Program(SavedJson programs, ProofPart part, InverseForm form, bool isLower)
    {
        var stated = programs.Object(part.Name);
        var kind = stated.Word<ProgramKind>("program", Certificate.NameOf);
        var horizon = stated.Count("horizon");
        var decay = stated.Number("weightDecay");

        // A proof that nothing works may have weights of its own.
        var hasFitDecay =
            problem.Timeline.IsFinite || (decay is > 0 and <= 1 && (isLower || decay == problem.WeightDecay));
        if (!hasFitDecay || !Exists(kind, form) || !CanBeMeant(horizon, PathOf(part)))
            throw new InputException(Certificate.Programs, 0, $"the {part.Name} program is not one of this problem.");
        return new FiniteProgram(form with { WeightDecay = decay }, kind, horizon);
    }

    private bool Exists(ProgramKind kind, InverseForm form) =>
        kind switch
        {
            ProgramKind.Truncation => true,
            ProgramKind.Closed => form.Tail.ClosingStage is not null,
            ProgramKind.Average or ProgramKind.Cycle => problem.Timeline.Repeats,
            _ => false,
        };

    /// <summary>Each period of a process has lines in the table, so its size limits the horizon.</summary>
    private bool CanBeMeant(int horizon, string table)
    {
        if (horizon is < 1 or > SizeLimits.Horizon || horizon != problem.Timeline.Within(horizon))
            return false;
        return !problem.HasActions || !File.Exists(table) || horizon <= new FileInfo(table).Length;
    }

    private Numbers Read(string path, Role number, IEnumerable<ProofLabel> expected, int count)
    {
        var context = new ReadContext { DecimalMark = '.', IsSaved = true };
        var shape = new TableShape([Role.Period, Role.Column, number], [Role.Action, Certificate.Remainder]);
        using var table = new Table(TableSource.OfFile(path, number.Name, context), shape, context);
        var header = table.Header;
        var places = Places(expected);
        var numbers = new Numbers(new double[count], header[Certificate.Remainder] >= 0 ? new double[count] : null);
        var read = 0;
        for (; table.Next(); read++)
        {
            var label = new ProofLabel(
                table[header[Role.Period]].ToString(),
                table[header[Role.Column]].ToString(),
                table[header[Role.Action]].ToString()
            );
            if (!places.TryGetValue(Key(label), out var queue) || !queue.TryDequeue(out var place))
                throw new InputException(
                    path,
                    table.Line,
                    "this row belongs to nothing in the problem, or is there twice."
                );
            ReadRow(table, number, numbers, place);
        }
        context.Diagnostics.ThrowIfAny();
        if (read != count)
            throw new InputException(
                path,
                0,
                $"the table has {Words.Count(read, "row")}, but the proof needs {count}."
            );
        return numbers;
    }

    private static void ReadRow(Table table, Role number, Numbers numbers, int place)
    {
        var value = numbers.Values[place] = table.Number(table.Header[number], number.Name);
        if (double.IsInfinity(value))
            table.Error($"the {number.Name} is infinite.");
        if (numbers.Remainders is not { } remainders)
            return;
        remainders[place] = table.Number(table.Header[Certificate.Remainder], Certificate.Remainder.Name);
        if (Math.Abs(remainders[place]) > Tolerances.LastDigit * Math.Abs(value))
            table.Error($"the remainder is larger than the last digit of the {number.Name}.");
    }

    private Dictionary<ProofLabel, Queue<int>> Places(IEnumerable<ProofLabel> expected)
    {
        Dictionary<ProofLabel, Queue<int>> places = [];
        foreach (var (place, key) in expected.Select(Key).Index())
        {
            if (!places.TryGetValue(key, out var queue))
                places[key] = queue = new(1);
            queue.Enqueue(place);
        }
        return places;
    }

    /// <summary>A program's rows and columns keep their order when it is saved. States and actions may not.</summary>
    private ProofLabel Key(ProofLabel label) => problem.HasActions ? label : new(label.Period, "", "");

    private sealed record Numbers(double[] Values, double[]? Remainders);
}
