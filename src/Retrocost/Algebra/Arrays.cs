namespace Retrocost.Algebra;

internal static class Arrays
{
    public static T[] Filled<T>(int count, T value)
    {
        var array = new T[count];

        // Array.Fill is compiled at run time for each type, which takes longer than most fills.
        for (var i = 0; i < count; i++)
        {
            array[i] = value;
        }

        return array;
    }

    public static T[] Of<T>(int count, Func<int, T> item)
    {
        var array = new T[count];
        for (var i = 0; i < count; i++)
        {
            array[i] = item(i);
        }

        return array;
    }

    /// <summary>0, 1, 2 and so on.</summary>
    public static int[] Indices(int count)
    {
        var indices = new int[count];
        for (var i = 0; i < count; i++)
        {
            indices[i] = i;
        }

        return indices;
    }

    /// <summary>The place of each number in a permutation.</summary>
    public static int[] Inverse(this int[] order)
    {
        var places = new int[order.Length];
        for (var place = 0; place < order.Length; place++)
        {
            places[order[place]] = place;
        }

        return places;
    }

    /// <summary>The largest of the numbers and a floor. Unlike LINQ's, it needs no compiling at run time.</summary>
    public static int Largest(this int[] numbers, int floor)
    {
        var largest = floor;
        foreach (var number in numbers)
        {
            largest = Math.Max(largest, number);
        }

        return largest;
    }

    public static T[] Take<T>(this T[] array, int[] indices)
    {
        var taken = new T[indices.Length];
        for (var i = 0; i < taken.Length; i++)
        {
            taken[i] = array[indices[i]];
        }

        return taken;
    }

    public static double[] Times(this double[] array, double factor)
    {
        var scaled = new double[array.Length];
        for (var i = 0; i < array.Length; i++)
        {
            // Adding 0 turns −0 into 0.
            scaled[i] = (factor * array[i]) + 0.0;
        }

        return scaled;
    }
}
