using System.Runtime.InteropServices;
using SidechainLR.Formats.Inputs;
using SidechainLR.Solver;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads an energy set that another process on this machine hands over as bytes, in the machine's own byte order.</summary>
/// <remarks>
/// Counts and positions are 32-bit integers, and energies are doubles. First come the numbers of positions and of pairs. Each
/// position has its number of rotamers and their self energies. Each pair has its two positions and its table, row after row.
/// </remarks>
internal static class BinaryTables
{
    /// <exception cref="InputException">The bytes end early, or an energy or a position is out of range.</exception>
    public static EnergySet Read(Stream input)
    {
        var builder = new EnergySetBuilder();
        double[] buffer = [];
        string place = "the energy set";
        int Integer(int most)
        {
            int value = 0;
            input.ReadExactly(MemoryMarshal.AsBytes(new Span<int>(ref value)));
            return value >= 0 && value <= most ? value : throw new InputException(place, null, $"{value} is not within 0 to {most}");
        }

        ReadOnlySpan<double> Energies(long count)
        {
            if (count > InputLimits.TableEntries / sizeof(double))
            {
                throw new InputException(place, null, $"{count} energies are too many for one table");
            }

            buffer = buffer.Length < count ? new double[count] : buffer;
            input.ReadExactly(MemoryMarshal.AsBytes(buffer.AsSpan(0, (int)count)));
            return buffer.AsSpan(0, (int)count);
        }

        try
        {
            int positions = Integer(InputLimits.Positions);
            int pairs = Integer(InputLimits.Functions);
            for (int position = 0; position < positions; position++)
            {
                place = $"self_energies[{position}]";
                builder.AddPosition(Energies(Integer(InputLimits.Rotamers)));
            }

            for (int pair = 0; pair < pairs; pair++)
            {
                int first = Integer(positions - 1);
                int second = Integer(positions - 1);
                place = $"pair_energies[({first}, {second})]";
                builder.AddPair(first, second, Energies((long)builder.RotamerCount(first) * builder.RotamerCount(second)));
            }

            return builder.Build();
        }
        catch (EndOfStreamException)
        {
            throw new InputException(place, null, "the bytes end early");
        }
        catch (ArgumentException fault)
        {
            throw new InputException(place, null, fault.Message.Split(" (Parameter")[0]);
        }
    }
}
