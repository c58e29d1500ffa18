using System.Globalization;
using SidechainLR.Formats.Cif;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Reads PDBx/mmCIF. Residues go by the author's chain and number, and by the label ids only where those are absent.</summary>
internal sealed class MmcifFile : StructureFile
{
    private Dictionary<(string Chain, string Number), Residue>? _byLabel;

    public MmcifFile(string text, string fileName, ResidueCollector collector, string? altLoc)
    {
        Text = text;
        Document = new CifDocument(text, fileName);
        if (Document.Tables.Find(table => table.Category == "atom_site") is not { } atoms)
        {
            return;
        }

        Columns = new AtomSiteColumns(AtomSite = atoms);
        if (Columns.Missing is { } missing)
        {
            throw Document.Fault(atoms.Start, $"the _atom_site table has no column {missing}");
        }

        for (int row = 0; row < atoms.RowCount; row++)
        {
            if (IsOfFirstModel(row))
            {
                ReadAtom(row, collector);
            }
            else
            {
                HasLaterModels = true;
            }
        }

        Residues = collector.Finish(altLoc);
        if (Document.Tables.Exists(table => table.Category == "atom_site" && table.Block != atoms.Block))
        {
            Warnings.Add("only the first data block with atoms is packed; the others are passed through unchanged");
        }
    }

    public string Text { get; }

    public CifDocument Document { get; }

    // A file without these has no residues either, and is refused before anything asks for them.
    public CifTable AtomSite { get; } = null!;

    public AtomSiteColumns Columns { get; } = null!;

    public bool IsOfFirstModel(int row) => AtomSite.Value(row, Columns.Model).SequenceEqual(AtomSite.Value(0, Columns.Model));

    /// <summary>A table of the data block that the atoms are in.</summary>
    public CifTable? Table(string category) => Document.Tables.Find(table => table.Category == category && table.Block == AtomSite.Block);

    /// <summary>The first residue with a <c>label_asym_id</c> and a <c>label_seq_id</c>, which is empty outside polymers.</summary>
    public Residue? ByLabel(string chain, string number)
    {
        _byLabel ??= Residues.DistinctBy(LabelOf).ToDictionary(LabelOf);
        return _byLabel.GetValueOrDefault((chain, number));
    }

    public (string Chain, string Number) LabelOf(Residue residue) =>
        (ValueOf(residue, Columns.LabelChain), ValueOf(residue, Columns.LabelNumber));

    /// <summary>What the residue's first atom has in a column of <c>_atom_site</c>.</summary>
    public string ValueOf(Residue residue, int column) => AtomSite.Value(residue.Atoms[0].Record, column).ToString();

    protected override List<BondRecord> ReadBondRecords() => MmcifBondRecords.Read(this);

    protected override string? CheckEnd(string fileName) => Truncation.Check(this);

    protected override void Write(TextWriter writer, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels) =>
        new MmcifWriter(this, writer, models, keepLaterModels).Write();

    private void ReadAtom(int row, ResidueCollector collector)
    {
        CifTable table = AtomSite;
        AtomSiteColumns at = Columns;
        ReadOnlySpan<char> numberText = table.Value(row, at.AuthorNumber, at.LabelNumber);
        int number = 0;
        if (!numberText.IsEmpty && !int.TryParse(numberText, NumberStyles.Integer, CultureInfo.InvariantCulture, out number))
        {
            throw Document.Fault(table.Token(row, 0).Start, $"expected a residue number, found {Latin1Text.Quote(numberText)}");
        }

        string chain = collector.Word(table.Value(row, at.AuthorChain, at.LabelChain));
        collector.Add(
            new ResidueId(chain, number, collector.Word(table.Value(row, at.InsertionCode))),
            collector.Word(table.Value(row, at.LabelChain)),
            collector.UpperWord(table.Value(row, at.LabelResidue, at.AuthorResidue)),
            isHetero: table.Value(row, at.Group) is "HETATM",
            new Atom(
                collector.UpperWord(table.Value(row, at.LabelAtom, at.AuthorAtom)),
                collector.UpperWord(table.Value(row, at.Element)),
                collector.Word(table.Value(row, at.AltLoc)),
                new Vec3(Coordinate(row, at.X), Coordinate(row, at.Y), Coordinate(row, at.Z)),
                row,
                ParseBFactor(table.Value(row, at.BFactor))));
    }

    private float Coordinate(int row, int column) => TryParseCoordinate(AtomSite.Value(row, column), out float value)
        ? value
        : throw Document.Fault(AtomSite.Token(row, column).Start, BadCoordinate(AtomSite.Raw(row, column)));
}

/// <summary>Where each item stands in the <c>_atom_site</c> table; −1 for one that is absent.</summary>
internal sealed class AtomSiteColumns(CifTable table)
{
    public int Group { get; } = table.Column("group_PDB");

    public int Id { get; } = table.Column("id");

    public int Element { get; } = table.Column("type_symbol");

    public int LabelAtom { get; } = table.Column("label_atom_id");

    public int AuthorAtom { get; } = table.Column("auth_atom_id");

    public int AltLoc { get; } = table.Column("label_alt_id");

    public int LabelResidue { get; } = table.Column("label_comp_id");

    public int AuthorResidue { get; } = table.Column("auth_comp_id");

    public int LabelChain { get; } = table.Column("label_asym_id");

    public int AuthorChain { get; } = table.Column("auth_asym_id");

    public int Entity { get; } = table.Column("label_entity_id");

    public int LabelNumber { get; } = table.Column("label_seq_id");

    public int AuthorNumber { get; } = table.Column("auth_seq_id");

    public int InsertionCode { get; } = table.Column("pdbx_PDB_ins_code");

    public int X { get; } = table.Column("Cartn_x");

    public int Y { get; } = table.Column("Cartn_y");

    public int Z { get; } = table.Column("Cartn_z");

    public int BFactor { get; } = table.Column("B_iso_or_equiv");

    public int Charge { get; } = table.Column("pdbx_formal_charge");

    public int Model { get; } = table.Column("pdbx_PDB_model_num");

    /// <summary>The first item that cannot be done without and is absent.</summary>
    public string? Missing => X < 0 ? "Cartn_x" : Y < 0 ? "Cartn_y" : Z < 0 ? "Cartn_z"
        : Math.Max(LabelAtom, AuthorAtom) < 0 ? "label_atom_id"
        : Math.Max(LabelResidue, AuthorResidue) < 0 ? "label_comp_id"
        : Math.Max(LabelNumber, AuthorNumber) < 0 ? "auth_seq_id"
        : null;
}
