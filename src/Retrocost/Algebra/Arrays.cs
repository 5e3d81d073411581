namespace Retrocost.Algebra;

internal static class Arrays
{
    public static T[] Filled<T>(int count, T value)
    {
        var array = new T[count];
        Array.Fill(array, value);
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

    public static T[] Take<T>(this T[] array, int[] indices) => Of(indices.Length, i => array[indices[i]]);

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
