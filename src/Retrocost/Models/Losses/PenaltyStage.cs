using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Models.Losses;

/// <summary>
/// One period of a <see cref="PenaltyForm"/>. Where a column's priced value v falls below its cost, either the cost
/// follows, at its weight w, or the plan loses its slack s there, at the multiplier μ. So v pays min(w, μs) down to the
/// cost's limit and μs beyond, and likewise above. Each such slope is a column of the usual form.
/// </summary>
/// <remarks>The period's own columns come first, in their order. Then follow the further pieces.</remarks>
internal sealed class PenaltyStage
{
    private readonly Stage original;
    private readonly List<Piece> pieces = [];

    public PenaltyStage(Stage original, PeriodSlack pattern, int rows)
    {
        this.original = original;
        List<Piece> further = [];
        for (var column = 0; column < original.Count; column++)
            pieces.Add(Split(pattern.Columns, column, further));
        pieces.AddRange(further);
        for (var row = 0; row < pattern.Rows.Count; row++)
            AddRow(pattern.Rows, row);
        Stage = Build(rows);
    }

    private enum Slope : byte
    {
        /// <summary>w: the cost moves, for a condition that must hold.</summary>
        Weight,

        /// <summary>min(w, μs).</summary>
        Cheaper,

        /// <summary>What μs adds to that beyond the cost's limit.</summary>
        Excess,

        /// <summary>μs, where the cost cannot move that way.</summary>
        Loss,
    }

    /// <summary>The stage, but for its weights.</summary>
    public Stage Stage { get; }

    public bool HasSamePieces(PenaltyStage other) =>
        ReferenceEquals(original, other.original) && pieces.SequenceEqual(other.pieces);

    /// <summary>The column or row that one of the stage's columns is a piece of.</summary>
    public (int Index, bool IsRow) SourceOf(int column) => (pieces[column].Index, pieces[column].IsRow);

    /// <param name="distance">What a change of 1 in each cost adds to the distance.</param>
    /// <param name="slack">The slacks, summed as those weights are.</param>
    /// <param name="multiplier">What a unit of loss counts.</param>
    public double[] Weights(double[] distance, PeriodSlack slack, double multiplier)
    {
        // A frozen column's weight only tells an engine what size of multiplier to expect.
        var usualLoss = multiplier * slack.Columns.AboveLower.Where(IsSome).DefaultIfEmpty(0).Average();
        return Arrays.Of(pieces.Count, k =>
        {
            var piece = pieces[k];
            if (piece.Slope == Slope.Weight)
                return IsFrozen(piece.Index) ? usualLoss : distance[piece.Index];

            var loss = multiplier * piece.SlackIn(slack);
            return piece.Slope switch
            {
                Slope.Cheaper => Math.Min(distance[piece.Index], loss),
                Slope.Excess => Math.Max(0, loss - distance[piece.Index]),
                _ => loss,
            };
        });
    }

    /// <summary>The new cost of each of the period's own columns, from those of the pieces.</summary>
    public double[] NewCosts(ReadOnlySpan<double> ofPieces, double[] distance, PeriodSlack slack, double multiplier)
    {
        var costs = Arrays.Of(original.Count, Nearest);
        foreach (var (k, piece) in pieces.Index())
        {
            var follows =
                piece.Slope == Slope.Weight
                || (piece.Slope == Slope.Cheaper && distance[piece.Index] < multiplier * piece.SlackIn(slack));
            if (follows && ofPieces[k] != Nearest(piece.Index))
                costs[piece.Index] = original.Allowed(piece.Index, ofPieces[k]);
        }

        return costs;
    }

    private static bool IsSome(double slack) => slack is > 0 and < double.PositiveInfinity;

    private bool IsFrozen(int column) =>
        original.Lower[column] == original.Cost[column] && original.Upper[column] == original.Cost[column];

    private double Nearest(int column) => original.Allowed(column, original.Cost[column]);

    /// <summary>Returns the piece that takes the column's own place, and adds the others.</summary>
    private Piece Split(Slack slack, int column, List<Piece> further)
    {
        var first = further.Count;
        if (IsSome(slack.AboveLower[column]))
            AddSide(column, isBelow: true, further);
        if (IsSome(slack.BelowUpper[column]))
            AddSide(column, isBelow: false, further);

        var condition = LossModel.Condition(slack, column);
        if (!IsFrozen(column) || further.Count == first)
            return new(column, Slope.Weight, IsBelow: false, original.Cost[column], condition);

        // A frozen column can carry the loss on one side and the condition on the other.
        var merged = further[first];
        further.RemoveAt(first);
        return condition == Position.Fixed ? merged : merged with { Position = Position.Own };
    }

    private void AddSide(int column, bool isBelow, List<Piece> further)
    {
        var position = isBelow ? Position.AtUpper : Position.AtLower;
        var nearest = Nearest(column);
        var limit = isBelow ? original.Lower[column] : original.Upper[column];
        further.Add(new(column, limit == nearest ? Slope.Loss : Slope.Cheaper, isBelow, nearest, position));
        if (limit != nearest && double.IsFinite(limit))
            further.Add(new(column, Slope.Excess, isBelow, limit, position));
    }

    /// <summary>A row's price is the value of a column of cost 0.</summary>
    private void AddRow(Slack slack, int row)
    {
        if (IsSome(slack.BelowUpper[row]))
            pieces.Add(new(row, Slope.Loss, IsBelow: true, Cost: 0, Position.AtUpper) { IsRow = true });
        if (IsSome(slack.AboveLower[row]))
            pieces.Add(new(row, Slope.Loss, IsBelow: false, Cost: 0, Position.AtLower) { IsRow = true });
    }

    private Stage Build(int rows)
    {
        var links = original.Links;
        if (rows > 0 && !Array.Exists(links, link => link.Ahead == 0))
            links = [new(0, new(new int[original.Count + 1], [], []), 1), .. links];
        if (pieces.Count > original.Count)
            links = Array.ConvertAll(links, Extended);

        return new(
            links,
            [.. pieces.Select(piece => piece.Cost)],
            Arrays.Filled(pieces.Count, 1.0),
            [.. pieces.Select(LowerOf)],
            [.. pieces.Select(UpperOf)],
            [.. pieces.Select(piece => piece.Position)],
            Margin: 0
        )
        {
            Terminal = original.Terminal is { } terminal ? [.. pieces.Select(piece => terminal[piece.Index])] : null,
        };
    }

    private double LowerOf(Piece piece)
    {
        if (piece.Slope == Slope.Weight)
            return original.Lower[piece.Index];
        return piece.IsBelow ? double.NegativeInfinity : piece.Cost;
    }

    private double UpperOf(Piece piece)
    {
        if (piece.Slope == Slope.Weight)
            return original.Upper[piece.Index];
        return piece.IsBelow ? piece.Cost : double.PositiveInfinity;
    }

    private Link Extended(Link link)
    {
        var matrix = new SparseColumns.Builder();
        foreach (var piece in pieces)
        {
            if (!piece.IsRow)
                matrix.AddColumn(link.Matrix, piece.Index, 1);
            else if (link.Ahead == 0)
                matrix.Add(piece.Index, 1);
            matrix.EndColumn();
        }

        return link with
        {
            Matrix = matrix.Build(),
        };
    }

    /// <param name="Index">The column or row that it is a piece of.</param>
    /// <param name="Slope">What it charges.</param>
    /// <param name="IsBelow">Whether it charges a value below its cost, and not above.</param>
    /// <param name="Cost">Where it begins to.</param>
    /// <param name="Position">Its condition.</param>
    private readonly record struct Piece(int Index, Slope Slope, bool IsBelow, double Cost, Position Position)
    {
        public bool IsRow { get; init; }

        /// <summary>A reduced cost above 0 presses on a column's lower bound, and so does a price above 0 on a row's.</summary>
        public double SlackIn(PeriodSlack slack)
        {
            if (IsRow)
                return IsBelow ? slack.Rows.BelowUpper[Index] : slack.Rows.AboveLower[Index];
            return IsBelow ? slack.Columns.AboveLower[Index] : slack.Columns.BelowUpper[Index];
        }
    }
}
