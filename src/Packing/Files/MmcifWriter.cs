using System.Globalization;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Files;

/// <summary>Writes an mmCIF file again with new models. Text that needs no change is copied as it stands.</summary>
internal sealed class MmcifWriter(MmcifFile file, TextWriter writer, ResidueChanges changes)
{
    private const string MarkerLine = "# " + StructureFile.Marker + "\n";

    /// <summary>The new id of each atom that keeps its displacement parameters, by its old id.</summary>
    private readonly Dictionary<string, (int Id, OutputResidue? Residue)> _keptAtoms = [];

    public void Write(IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        writer.Write(MarkerLine);
        int copied = file.Text.StartsWith(MarkerLine, StringComparison.Ordinal) ? MarkerLine.Length : 0;
        foreach (CifTable table in file.Document.Tables)
        {
            writer.Write(file.Text.AsSpan(copied, table.Start - copied));
            copied = table.End;
            if (table == file.AtomSite)
            {
                WriteAtomSite(models, keepLaterModels);
            }
            else if (table.Category == "atom_site_anisotrop")
            {
                WriteDisplacements(table, models, keepLaterModels);
            }
            else if (changes.Chains.Count == 0 && (changes.BrokenBridges.Count == 0 || table.Category != "struct_conn"))
            {
                copied = table.Start;
            }
            else if (!DescribesSequence(table.Category) && !TryWriteUpdated(table))
            {
                copied = table.Start;
            }
        }

        writer.Write(file.Text.AsSpan(copied));
    }

    // Chains share these through their entity, so they cannot be mended for one chain.
    private static bool DescribesSequence(string category) =>
        category is "entity_poly" or "entity_poly_seq" or "pdbx_poly_seq_scheme"
            or "struct_ref" or "struct_ref_seq" or "struct_ref_seq_dif";

    private static bool SurvivesMutation(string category) =>
        category is "struct_conf" or "struct_sheet_range" or "pdbx_struct_sheet_hbond" or "struct_mon_prot_cis"
            or "struct_site_gen" or "ma_qa_metric_local";

    private static string Number(IFormattable value, string? format = null) => value.ToString(format, CultureInfo.InvariantCulture);

    private static void Set(string?[] row, int column, string? value)
    {
        if (column >= 0)
        {
            row[column] = value;
        }
    }

    /// <summary>The atoms in the order of writing. Those of the input's later models have no residue.</summary>
    private IEnumerable<(int Model, OutputResidue? Residue, OutputAtom Atom)> Atoms(
        IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        for (int model = 0; model < models.Count; model++)
        {
            foreach (OutputResidue residue in models[model])
            {
                foreach (OutputAtom atom in residue.Atoms)
                {
                    yield return (model, residue, atom);
                }
            }
        }

        for (int row = 0; keepLaterModels && row < file.AtomSite.RowCount; row++)
        {
            if (!file.IsOfFirstModel(row))
            {
                yield return (0, null, new OutputAtom(default(Atom) with { Record = row }));
            }
        }
    }

    private void WriteAtomSite(IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        AtomSiteColumns at = file.Columns;
        List<string> columns = [.. file.AtomSite.Columns];
        int Ensure(int column, bool isNeeded, string name)
        {
            if (column >= 0 || !isNeeded)
            {
                return column;
            }

            columns.Add(name);
            return columns.Count - 1;
        }

        int factorColumn = Ensure(at.BFactor, models[0].Any(residue => residue.BFactor is not null), "B_iso_or_equiv");
        int modelColumn = Ensure(at.Model, models.Count > 1, "pdbx_PDB_model_num");
        WriteHead("atom_site", columns);
        string?[] values = new string?[columns.Count];
        int id = 0;
        foreach ((int model, OutputResidue? residue, OutputAtom atom) in Atoms(models, keepLaterModels))
        {
            Array.Clear(values);
            Set(values, at.Id, Number(++id));
            Set(values, modelColumn, models.Count > 1 ? Number(model + 1) : null);
            Set(values, factorColumn, residue?.BFactor is { } factor ? Number(factor, "F2") : null);
            Set(values, at.AltLoc, residue is { Source.HadAlternates: true } ? "." : null);
            Set(values, at.Group, residue?.NewName is null ? null : "ATOM");
            Set(values, at.LabelResidue, residue?.NewName);
            Set(values, at.AuthorResidue, residue?.NewName);
            if (atom.NewName is { } name)
            {
                Set(values, at.LabelAtom, name);
                Set(values, at.AuthorAtom, name);
                Set(values, at.Element, name[..1]);
                Set(values, at.Charge, "?");
                Set(values, at.X, Number(atom.NewPosition.X, "F3"));
                Set(values, at.Y, Number(atom.NewPosition.Y, "F3"));
                Set(values, at.Z, Number(atom.NewPosition.Z, "F3"));
            }

            WriteRow(file.AtomSite, atom.Source.Record, values);
        }
    }

    private void WriteDisplacements(CifTable table, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        int id = 0;
        foreach ((_, OutputResidue? residue, OutputAtom atom) in Atoms(models, keepLaterModels))
        {
            id++;
            if (atom.NewName is null && residue?.BFactor is null)
            {
                _keptAtoms.TryAdd(file.AtomSite.Value(atom.Source.Record, file.Columns.Id).ToString(), (id, residue));
            }
        }

        int idColumn = table.Column("id");
        int altLoc = table.Column("pdbx_label_alt_id");
        int label = table.Column("pdbx_label_comp_id");
        int author = table.Column("pdbx_auth_comp_id");
        WriteRows(table, row =>
        {
            if (!_keptAtoms.TryGetValue(table.Value(row, idColumn).ToString(), out (int Id, OutputResidue? Residue) kept))
            {
                return null;
            }

            string?[] values = new string?[table.Columns.Count];
            Set(values, idColumn, Number(kept.Id));
            Set(values, altLoc, kept.Residue is { Source.HadAlternates: true } ? "." : null);
            Set(values, label, kept.Residue?.NewName);
            Set(values, author, kept.Residue?.NewName);
            return values;
        });
    }

    /// <summary>Renames or drops the rows that name a changed residue. False if the table names no residues.</summary>
    private bool TryWriteUpdated(CifTable table)
    {
        // Items come in families such as beg_auth_seq_id, beg_auth_asym_id and pdbx_beg_PDB_ins_code.
        const string Pattern = "auth_seq_id";
        var families = new List<(int Number, int Chain, int Code, int Label, int Author)>();
        foreach (string column in table.Columns.Where(column => column.Contains(Pattern, StringComparison.Ordinal)))
        {
            int Sibling(string item) =>
                Math.Max(table.Column(column.Replace(Pattern, item)), table.Column("pdbx_" + column.Replace(Pattern, item)));
            int code = Math.Max(Sibling("PDB_ins_code"), Sibling("auth_ins_code"));
            families.Add((table.Column(column), Sibling("auth_asym_id"), code, Sibling("label_comp_id"), Sibling("auth_comp_id")));
        }

        if (families.Count == 0)
        {
            return false;
        }

        int bondType = table.Column("conn_type_id");
        WriteRows(table, row =>
        {
            string?[] values = new string?[table.Columns.Count];
            foreach ((int number, int chain, int code, int label, int author) in families)
            {
                if (!int.TryParse(table.Value(row, number), NumberStyles.Integer, CultureInfo.InvariantCulture, out int value))
                {
                    continue;
                }

                var id = new ResidueId(table.Value(row, chain).ToString(), value, table.Value(row, code).ToString());
                OutputResidue? changed = changes.Of(id);
                if ((changed is not null && (changed.IsDropped || !SurvivesMutation(table.Category)))
                    || (table.Value(row, bondType) is "disulf" && changes.BrokenBridges.Contains(id)))
                {
                    return null;
                }

                Set(values, label, changed?.NewName);
                Set(values, author, changed?.NewName);
            }

            return values;
        });
        return true;
    }

    /// <summary>Writes the rows for which <paramref name="edit"/> gives values; a table with none is left out.</summary>
    private void WriteRows(CifTable table, Func<int, string?[]?> edit)
    {
        bool hasHead = false;
        for (int row = 0; row < table.RowCount; row++)
        {
            if (edit(row) is { } values)
            {
                if (!hasHead)
                {
                    WriteHead(table.Category, table.Columns);
                    hasHead = true;
                }

                WriteRow(table, row, values);
            }
        }
    }

    private void WriteHead(string category, List<string> columns)
    {
        writer.Write("loop_");
        columns.ForEach(column => writer.Write($"\n_{category}.{column}"));
    }

    /// <summary>A null value stands for the input's own.</summary>
    private void WriteRow(CifTable table, int row, string?[] values)
    {
        for (int column = 0; column < values.Length; column++)
        {
            bool isOwn = values[column] is null && column < table.Columns.Count;
            writer.Write(column == 0 || (isOwn && table.IsTextField(row, column)) ? '\n' : ' ');
            writer.Write(isOwn ? table.Raw(row, column) : values[column] ?? "?");
        }
    }
}
