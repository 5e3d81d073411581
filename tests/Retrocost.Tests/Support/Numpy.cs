using System.IO.Compression;
using System.Text;

namespace Retrocost.Tests.Support;

/// <summary>Writes arrays as NumPy does.</summary>
public static class Numpy
{
    public static byte[] Header(string type, string shape, bool byColumn)
    {
        var text = $"{{'descr': '{type}', 'fortran_order': {byColumn}, 'shape': {shape}, }}\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)text.Length, 0, .. Encoding.ASCII.GetBytes(text)];
    }

    public static byte[] Npy(int[] shape, Func<int[], double> number, string type = "<f8", bool byColumn = false)
    {
        List<byte> bytes = [.. Header(type, $"({string.Join(", ", shape)})", byColumn)];
        var fastestFirst = byColumn ? Enumerable.Range(0, shape.Length) : Enumerable.Range(0, shape.Length).Reverse();
        for (var k = 0; k < shape.Aggregate(1, (product, size) => product * size); k++)
        {
            var place = new int[shape.Length];
            var rest = k;
            foreach (var axis in fastestFirst)
                rest = Math.DivRem(rest, shape[axis], out place[axis]);
            var own = type[1..] switch
            {
                "f8" => BitConverter.GetBytes(number(place)),
                "f4" => BitConverter.GetBytes((float)number(place)),
                "i8" => BitConverter.GetBytes((long)number(place)),
                _ => [(byte)number(place)],
            };
            bytes.AddRange(type[0] == '>' ? own.Reverse() : own);
        }
        return [.. bytes];
    }

    public static byte[] Npz(params (string Name, byte[] Bytes)[] arrays)
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in arrays)
            {
                var entry = archive.CreateEntry(name + ".npy");
                entry.LastWriteTime = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(bytes);
            }
        }
        return file.ToArray();
    }

    public static byte[] Vector(params double[] numbers) => Npy([numbers.Length], at => numbers[at[0]]);

    public static byte[] Scalar(double number) => Npy([], _ => number);
}
