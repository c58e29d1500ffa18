using System.Globalization;
using System.Runtime.InteropServices;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Stages.Conversion;

/// <summary>Writes coordinates as mmCIF, with the tables that tell a reader which residues form polymers.</summary>
/// <remarks>A polymer's sequence is that of its modelled residues.</remarks>
internal sealed class ToMmcif
{
    private const string Entry = "packed";
    private const int Letters = 26;

    private readonly Coordinates _coordinates;
    private readonly TextWriter _writer;
    private readonly List<Labelled> _molecules = [];

    // The first molecule of each entity, by what makes it one.
    private readonly Dictionary<string, Labelled> _entities = [];

    public ToMmcif(Coordinates coordinates, TextWriter writer)
    {
        _coordinates = coordinates;
        _writer = writer;

        // A molecule has the same label in every model: that of the n-th of its kind in its chain.
        var labels = new Dictionary<(string Kind, string Chain, int Copy), string>();
        var copies = new Dictionary<(int Model, string Kind, string Chain), int>();
        HashSet<string> chains = [.. coordinates.Atoms.Select(atom => atom.Name.Residue.Chain)];
        int nextLabel = 0;
        foreach (Molecule molecule in Molecules.Of(coordinates.Atoms))
        {
            string kind = molecule.IsWater ? "water" : $"{molecule.PolymerType} {string.Join(' ', molecule.Sequence)}";
            string chain = molecule.First.Name.Residue.Chain;
            int copy = ++CollectionsMarshal.GetValueRefOrAddDefault(copies, (molecule.First.Model, kind, chain), out _);
            if (!labels.ContainsKey((kind, chain, copy)))
            {
                // A blank chain goes by its label, which must then be no other chain's id.
                while (chain.Length == 0 && chains.Contains(Label(nextLabel)))
                {
                    nextLabel++;
                }

                labels[(kind, chain, copy)] = Label(nextLabel++);
            }

            int entity = _entities.TryGetValue(kind, out Labelled? first) ? first.Entity : _entities.Count + 1;
            _molecules.Add(new Labelled(molecule, labels[(kind, chain, copy)], entity));
            _entities.TryAdd(kind, _molecules[^1]);
        }
    }

    public void Write()
    {
        _writer.Write($"# {StructureFile.Marker}\ndata_{Entry}\n");
        Table("entry", ["id"], [[Entry]]);
        if (_coordinates.Cell is { } cell)
        {
            Table("cell", ["entry_id", .. UnitCell.Items], [[Entry, .. cell.Numbers]]);
            Table("symmetry", ["entry_id", "space_group_name_H-M"], [[Entry, cell.SpaceGroup]]);
        }

        WriteEntities();
        WriteBonds();
        WriteAtoms();
    }

    // A to Z, then AA, BA and so on, as the PDB counts.
    private static string Label(int index) => (char)('A' + (index % Letters)) + (index < Letters ? "" : Label((index / Letters) - 1));

    private static string OneLetterCode(Molecule polymer) => string.Concat(polymer.Sequence.Select(name =>
        polymer.PolymerType == Molecules.Protein && AminoAcid.Named(name) is { } kind && kind.Name == name ? $"{kind.Letter}"
        : name.Length == 1 ? name
        : $"({name})"));

    private static string Value(object? value)
    {
        string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        bool isPlain = text is [not ('_' or '#' or '$' or ';' or '[' or ']'), ..] and not "?" && !text.AsSpan().ContainsAny(" \t'\"");
        return text.Length == 0 ? "?" : isPlain ? text : text.Contains('"') ? $"'{text}'" : $"\"{text}\"";
    }

    private void WriteEntities()
    {
        Labelled[] polymers = [.. _entities.Values.Where(each => each.Molecule.PolymerType is not null)];
        Labelled[] labelled = [.. _molecules.DistinctBy(each => each.Label)];
        string ChainsOf(int entity) =>
            string.Join(',', labelled.Where(each => each.Entity == entity).Select(each => each.Chain).Distinct());
        Table("entity", ["id", "type"], _entities.Values.Select(each => new object?[] { each.Entity, each.EntityType }));
        Table(
            "entity_poly",
            ["entity_id", "type", "pdbx_seq_one_letter_code", "pdbx_strand_id"],
            polymers.Select(each =>
                new object?[] { each.Entity, each.Molecule.PolymerType, OneLetterCode(each.Molecule), ChainsOf(each.Entity) }));
        Table(
            "entity_poly_seq",
            ["entity_id", "num", "mon_id", "hetero"],
            polymers.SelectMany(each =>
                each.Molecule.Sequence.Select((name, index) => new object?[] { each.Entity, index + 1, name, "n" })));
        Table("struct_asym", ["id", "entity_id"], labelled.Select(each => new object?[] { each.Label, each.Entity }));
    }

    private void WriteBonds()
    {
        ILookup<(ResidueId, string), PlacedAtom> atoms = Atoms().ToLookup(each => (each.Atom.Name.Residue, each.Atom.Name.Atom));

        // A record may use another name for the residue: SSBOND says CYS where a force field says CYX.
        PlacedAtom? Find(AtomName name) => atoms[(name.Residue, name.Atom)].MaxBy(each => each.Atom.Name == name);
        static string[] Items(string end) =>
        [
            $"{end}_label_asym_id", $"{end}_label_comp_id", $"{end}_label_seq_id", $"{end}_label_atom_id",
            $"{end}_auth_asym_id", $"{end}_auth_seq_id", $"pdbx_{end}_PDB_ins_code", $"{end}_symmetry",
        ];
        static object?[] Values(PlacedAtom end, string symmetry) =>
        [
            end.Molecule.Label, end.Atom.Name.ResidueName, end.Number, end.Atom.Name.Atom,
            end.Molecule.Chain, end.Atom.Name.Residue.Number, end.Atom.Name.Residue.InsertionCode, $"{symmetry[..^3]}_{symmetry[^3..]}",
        ];

        var rows = new List<object?[]>();
        foreach (DeclaredBond bond in _coordinates.Bonds)
        {
            if ((Find(bond.First), Find(bond.Second)) is ({ } first, { } second))
            {
                bool hasMetal = (Elements.AsMetal(first.Atom.Element) ?? Elements.AsMetal(second.Atom.Element)) is not null;
                string type = bond.IsDisulfide ? "disulf" : hasMetal ? "metalc" : "covale";
                object?[] ends = [.. Values(first, bond.FirstSymmetry), .. Values(second, bond.SecondSymmetry)];
                rows.Add([$"{type}{rows.Count + 1}", type, .. ends, bond.Length]);
            }
        }

        Table("struct_conn", ["id", "conn_type_id", .. Items("ptnr1"), .. Items("ptnr2"), "pdbx_dist_value"], rows);
    }

    private void WriteAtoms()
    {
        string[] items =
        [
            "group_PDB", "id", "type_symbol", "label_atom_id", "label_alt_id", "label_comp_id", "label_asym_id", "label_entity_id",
            "label_seq_id", "pdbx_PDB_ins_code", "Cartn_x", "Cartn_y", "Cartn_z", "occupancy", "B_iso_or_equiv", "pdbx_formal_charge",
            "auth_seq_id", "auth_asym_id", "pdbx_PDB_model_num",
        ];
        static string Fixed(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
        static object?[] Row(PlacedAtom placed, int index)
        {
            (AtomLine atom, Labelled molecule, string number) = placed;
            return
            [
                atom.IsHetero ? "HETATM" : "ATOM", index + 1, atom.Element, atom.Name.Atom, atom.AltLoc.Length > 0 ? atom.AltLoc : ".",
                atom.Name.ResidueName, molecule.Label, molecule.Entity, number, atom.Name.Residue.InsertionCode,
                Fixed(atom.X, "F3"), Fixed(atom.Y, "F3"), Fixed(atom.Z, "F3"), Fixed(atom.Occupancy, "F2"), Fixed(atom.BFactor, "F2"),
                atom.Charge == 0 ? null : atom.Charge, atom.Name.Residue.Number, molecule.Chain, atom.Model,
            ];
        }

        Table("atom_site", items, Atoms().Select(Row));
    }

    private IEnumerable<PlacedAtom> Atoms() =>
        from each in _molecules
        from residue in each.Molecule.Residues.Index()
        from atom in residue.Item
        select new PlacedAtom(atom, each, each.Molecule.PolymerType is null ? "." : $"{residue.Index + 1}");

    private void Table(string category, string[] items, IEnumerable<object?[]> rows)
    {
        string? heading = $"#\nloop_\n{string.Concat(items.Select(item => $"_{category}.{item}\n"))}";
        foreach (object?[] row in rows)
        {
            _writer.Write(heading + string.Join(' ', row.Select(Value)) + "\n");
            heading = null;
        }
    }

    private sealed record Labelled(Molecule Molecule, string Label, int Entity)
    {
        /// <summary>The author's chain. Readers need one, so a blank chain goes by its label.</summary>
        public string Chain => Molecule.First.Name.Residue.Chain is { Length: > 0 } chain ? chain : Label;

        public string EntityType => Molecule.PolymerType is not null ? "polymer" : Molecule.IsWater ? "water" : "non-polymer";
    }

    /// <summary>An atom with its molecule and its <c>label_seq_id</c>.</summary>
    private sealed record PlacedAtom(AtomLine Atom, Labelled Molecule, string Number);
}
