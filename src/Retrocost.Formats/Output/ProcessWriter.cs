using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Output;

/// <summary>Writes the tables of a decision process.</summary>
internal sealed class ProcessWriter(ProcessProblem problem, CreateFile create)
{
    private const int NoPeriodColumn = 0;

    private readonly ProcessModel model = problem.Model;
    private readonly Timeline timeline = problem.Model.Timeline;
    private readonly string noun = problem.Wording.Nouns.Cost;
    private readonly List<string> files = [];
    private readonly Dictionary<string, string[]> partsOfStates = [];

    /// <summary>Writes one choice's rows. Each call of <paramref name="row"/> starts one, up to its action.</summary>
    private delegate void ChoiceRows(ProcessPeriod period, int choice, Func<CsvWriter> row);

    /// <summary>Writes them, and returns their names.</summary>
    public List<string> Write()
    {
        WriteTransitions();
        WriteCosts();
        if (problem.HasPlan)
            WritePolicy();
        if (model.Ends.Count > 0 || model.Terminal.Count > 0)
            WriteTerminal();
        if (problem.Controls.Start is { } start)
            WriteStart(start);
        if (problem.Controls.Parameters is { } parameters)
        {
            WriteParameters(parameters);
            WriteFeatures(parameters);
        }

        return files;
    }

    private void WriteTransitions()
    {
        var hasDone = model.DistinctPeriods.Any(period => period.Moves.Done is not null);
        var periods = PeriodsNeeded((one, other) => one.Moves.SameAs(other.Moves));
        WriteByChoice("transitions", ["next_state", "probability", hasDone ? "done" : null], periods, Rows);

        void Rows(ProcessPeriod period, int choice, Func<CsvWriter> row)
        {
            foreach (var (state, probability) in period.Moves.Next.EntriesOf(choice))
                row().Text(model.States[state]).Number(probability).Text(hasDone ? "false" : null).End();
            foreach (var (state, probability) in period.Moves.Done?.EntriesOf(choice) ?? [])
                row().Text(model.States[state]).Number(probability).Text("true").End();
        }
    }

    private void WriteCosts()
    {
        var hasWeights = AnyDiffers(sheet => sheet.Weight, 1);
        var hasLower = AnyDiffers(sheet => sheet.Lower, double.NegativeInfinity);
        var hasUpper = AnyDiffers(sheet => sheet.Upper, double.PositiveInfinity);
        string?[] columns = [noun, hasWeights ? "weight" : null, hasLower ? "lower" : null, hasUpper ? "upper" : null];

        // The costs list the whole timeline, so that it reads back the same whatever the other tables do.
        var goesWithoutSaying = timeline is { Periods: 1, Labels: { First: 1, PerYear: 0 } };
        WriteByChoice(noun + "s", columns, goesWithoutSaying ? NoPeriodColumn : timeline.Periods, Rows);

        void Rows(ProcessPeriod period, int choice, Func<CsvWriter> row) =>
            row()
                .Number(period.Costs.Cost[choice])
                .Number(period.Costs.WeightOf(choice), hasWeights)
                .Number(period.Costs.LowerOf(choice), hasLower)
                .Number(period.Costs.UpperOf(choice), hasUpper)
                .End();
    }

    private bool AnyDiffers(Func<CostSheet, double[]?> values, double usual) =>
        model.DistinctPeriods.Any(period => values(period.Costs).AsSpan().ContainsAnyExcept(usual));

    private void WritePolicy()
    {
        var isRandomised = model.DistinctPeriods.Any(period => period.Policy.AsSpan().ContainsAnyExcept(0, 1));
        var periods = PeriodsNeeded(
            (one, other) => one.Moves.HasSameChoices(other.Moves) && one.Policy.AsSpan().SequenceEqual(other.Policy)
        );
        WriteByChoice("policy", [isRandomised ? "probability" : null], periods, Rows);

        void Rows(ProcessPeriod period, int choice, Func<CsvWriter> row)
        {
            if (period.Policy![choice] > 0)
                row().Number(period.Policy[choice], isRandomised).End();
        }
    }

    /// <summary>Every end is listed, so that none is taken for a slip when it is read back.</summary>
    private void WriteTerminal()
    {
        using var table = Open("terminal", ["state", .. model.Parts.Headers, noun]);
        foreach (var state in model.Ends.Union(model.Terminal.Keys).Order())
            State(table, model.States[state]).Number(model.TerminalOf(state)).End();
    }

    private void WriteStart(IReadOnlyDictionary<string, double> start)
    {
        using var table = Open("start", ["state", .. model.Parts.Headers, "probability"]);
        foreach (var (state, probability) in start.Where(entry => entry.Value > 0))
            State(table, state).Number(probability).End();
    }

    private void WriteParameters(IReadOnlyList<Parameter> parameters)
    {
        files.Add("parameters.csv");
        ParametersTable.Write(parameters, create(files[^1]));
    }

    private void WriteFeatures(IReadOnlyList<Parameter> parameters)
    {
        var periods = PeriodsNeeded(
            (one, other) => one.Moves.HasSameChoices(other.Moves) && one.Features!.SameAs(other.Features!)
        );

        // Features that stop before the other tables do would be questioned when they are read back.
        WriteByChoice("features", ["parameter", noun], periods == NoPeriodColumn ? periods : timeline.Periods, Rows);

        void Rows(ProcessPeriod period, int choice, Func<CsvWriter> row)
        {
            // A period with no rows would take over those of the period before.
            if (choice == 0 && period.Features!.Entries == 0)
                row().Text(parameters[0].Name).Number(0).End();
            foreach (var (parameter, amount) in period.Features!.EntriesOf(choice))
                row().Text(parameters[parameter].Name).Number(amount).End();
        }
    }

    /// <summary>How many periods a table must list before its own last cycle says the rest.</summary>
    private int PeriodsNeeded(Func<ProcessPeriod, ProcessPeriod, bool> areSame)
    {
        var cycle = Math.Max(1, timeline.Cycle);
        var count = timeline.Periods;
        while (count > cycle && areSame(model.PeriodAt(count - 1), model.PeriodAt(count - 1 - cycle)))
            count--;

        var neverChanges = Enumerable.Range(0, count).All(period => areSame(model.PeriodAt(period), model.PeriodAt(0)));
        return neverChanges ? NoPeriodColumn : count;
    }

    private void WriteByChoice(string name, string?[] columns, int periods, ChoiceRows rows)
    {
        var hasPeriods = periods != NoPeriodColumn;
        string?[] header = [hasPeriods ? "period" : null, "state", .. model.Parts.Headers, "action", .. columns];
        using var table = Open(name, header);
        for (var period = 0; period < Math.Max(1, periods); period++)
        {
            var data = model.PeriodAt(period);
            var label = hasPeriods ? timeline.Labels[period] : null;
            for (var choice = 0; choice < data.Moves.Count; choice++)
            {
                var state = model.States[data.Moves.StateOf(choice)];
                var action = model.Actions[data.Moves.Action[choice]];
                rows(data, choice, () => State(table.Text(label), state).Text(action));
            }
        }
    }

    /// <summary>Writes a state's name, and beside it its parts, if it has any.</summary>
    private CsvWriter State(CsvWriter table, string state)
    {
        table.Text(state);
        if (model.Parts.Count == 0)
            return table;

        if (!partsOfStates.TryGetValue(state, out var parts))
            partsOfStates[state] = parts = model.Parts.Of(state);
        foreach (var part in parts)
            table.Text(part);
        return table;
    }

    private CsvWriter Open(string name, string?[] header)
    {
        var file = name + ".csv";
        files.Add(file);
        return new CsvWriter(create(file), header);
    }
}
