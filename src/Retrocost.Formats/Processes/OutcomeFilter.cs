using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>Picks the rows of one model, or of all, from a table that holds several, told apart by idoutcome.</summary>
internal sealed class OutcomeFilter
{
    private readonly Table table;
    private readonly string? wanted;
    private readonly bool wantsAll;
    private readonly int column;
    private readonly Names outcomes = new();
    private readonly Names keys = new();
    private readonly List<string> models = [];
    private readonly List<int> modelOfSpelling = [];

    public OutcomeFilter(Table table, string? wanted, bool wantsAll)
    {
        this.table = table;
        this.wanted = wanted is null ? null : Spellings.Key(wanted);
        this.wantsAll = wantsAll;
        column = table.Header[Role.Outcome];
        if (wanted is not null && column < 0)
        {
            const string Complaint = "outcome is set, but the table has no idoutcome column.";
            throw new InputException(table.File, table.Header.Line, Complaint);
        }
    }

    /// <summary>The current row's model among <see cref="Models"/>, or 0.</summary>
    public int Model { get; private set; }

    /// <summary>The models so far, where all are wanted.</summary>
    public IReadOnlyList<string> Models => wantsAll ? models : [];

    /// <summary>Whether the setting means all the models, unless one of them has that name.</summary>
    public static bool MeansAll(string? outcome) => outcome is not null && Spellings.Key(outcome) == "all";

    public bool WantsRow()
    {
        if (column < 0)
        {
            return true;
        }

        var spelling = outcomes.Add(table[column]);
        if (spelling == modelOfSpelling.Count)
        {
            modelOfSpelling.Add(keys.Add(Spellings.Key(outcomes[spelling])));
            if (keys.Count > models.Count)
                models.Add(outcomes[spelling]);
        }

        var model = modelOfSpelling[spelling];
        if (wanted is null && model > 0)
        {
            throw new InputException(
                table.File,
                table.Line,
                $"the table holds several models, told apart by idoutcome. Pick one, as with --outcome {outcomes[0]}, "
                    + "or give --outcome all."
            );
        }

        if (wantsAll && table[column].IsEmpty)
            table.Error("the idoutcome is empty. Every row needs one.");
        Model = wantsAll ? model : 0;
        return wantsAll || wanted is null || keys[model] == wanted;
    }

    public void RequireFound()
    {
        if (wanted is not null && !wantsAll && keys.Find(wanted) < 0)
        {
            var complaint = $"no row has the idoutcome {Words.Quote(wanted)}. The table has {Words.List(models)}.";
            throw new InputException(table.File, 0, complaint);
        }
    }
}
