using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Models;

/// <summary>The bytes in which a store keeps side chains. They are part of its format, and so is the order of atoms.</summary>
/// <remarks>
/// For each side chain: its position (32 bits), its number of atoms (8 bits), then x, y and z of each heavy atom from CB on,
/// in the order of <see cref="AminoAcid"/>, as 32-bit floats. All is little-endian.
/// </remarks>
internal static class SavedSideChains
{
    public static byte[] Encode(IEnumerable<(int Position, Vec3[] Atoms)> sideChains)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach ((int position, Vec3[] atoms) in sideChains)
        {
            writer.Write(position);
            writer.Write((byte)atoms.Length);
            foreach (Vec3 atom in atoms)
            {
                writer.Write(atom.X);
                writer.Write(atom.Y);
                writer.Write(atom.Z);
            }
        }

        return bytes.ToArray();
    }

    /// <exception cref="InvalidDataException">The bytes end within a side chain.</exception>
    public static Dictionary<int, Vec3[]> Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var sideChains = new Dictionary<int, Vec3[]>();
        try
        {
            while (reader.BaseStream.Position < bytes.Length)
            {
                int position = reader.ReadInt32();
                var atoms = new Vec3[reader.ReadByte()];
                for (int i = 0; i < atoms.Length; i++)
                {
                    atoms[i] = new Vec3(reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle());
                }

                sideChains[position] = atoms;
            }
        }
        catch (EndOfStreamException)
        {
            throw new InvalidDataException("its stored side chains are cut short");
        }

        return sideChains;
    }
}
