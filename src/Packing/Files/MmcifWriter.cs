using SidechainLR.Formats.Cif;
using static SidechainLR.Formats.Cif.CifRows;

namespace SidechainLR.Packing.Files;

/// <summary>Writes an mmCIF file again with new models. Text that needs no change is copied as it stands.</summary>
internal sealed class MmcifWriter(MmcifFile file, TextWriter writer, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
{
    private const string MarkerLine = "# " + StructureFile.Marker + "\n";

    // The comment that names the version of CIF counts only as a file's first line.
    private const string VersionComment = @"#\#CIF_";

    private readonly MmcifPolymers _polymers = new(file, models[0]);

    public void Write()
    {
        CifEdits edits = EditTables();
        string text = file.Text;
        int copied = text.StartsWith(VersionComment, StringComparison.Ordinal) ? text.IndexOf('\n') + 1 : 0;
        writer.Write(text.AsSpan(0, copied));
        writer.Write(MarkerLine);
        copied += text.AsSpan(copied).StartsWith(MarkerLine) ? MarkerLine.Length : 0;
        foreach (CifTable table in file.Document.Tables.Where(table => table.Block == file.AtomSite.Block))
        {
            writer.Write(text.AsSpan(copied, table.Start - copied));
            foreach (CifRows added in table == file.AtomSite ? edits.AddedAfter(null) : [])
            {
                added.Write(writer);
                writer.Write("\n#\n");
            }

            if (!Rewrite(table, edits))
            {
                writer.Write(text.AsSpan(table.Start, table.End - table.Start));
                if (!edits.AddedAfter(table).Any())
                {
                    copied = table.End;
                    continue;
                }
            }

            foreach (CifRows added in edits.AddedAfter(table))
            {
                writer.Write("\n#\n");
                added.Write(writer);
            }

            // OpenStructure refuses a line of blanks, which a table that ends in one would leave behind if it goes.
            copied = text.Length - text.AsSpan(table.End).TrimStart(" \t").Length;
            if (copied < text.Length && text[copied] != '\n')
            {
                writer.Write('\n');
            }
        }

        writer.Write(text.AsSpan(copied));
    }

    private static void Set(string?[] row, int column, string? value)
    {
        if (column >= 0)
        {
            row[column] = value;
        }
    }

    // The first step finds rows by their places in the input, so it comes before any is added or removed.
    private CifEdits EditTables()
    {
        var edits = new CifEdits(file);
        var changes = new OutputChanges(models);
        new MmcifResidueTables(edits, changes, _polymers).Update();
        MmcifReferenceTables.Update(edits, _polymers);
        MmcifEntityTables.Update(edits, _polymers, models[0]);
        MmcifNewBridges.Add(edits, changes, _polymers);
        return edits;
    }

    /// <summary>False, with nothing written, if the input's text still stands.</summary>
    private bool Rewrite(CifTable table, CifEdits edits)
    {
        if (table == file.AtomSite)
        {
            WriteAtomSite();
        }
        else if (table.Category == "atom_site_anisotrop")
        {
            WriteDisplacements(table);
        }
        else if (edits.Replacement(table) is { } rows)
        {
            rows.Write(writer);
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>The chain of a residue, if its entity or its numbers changed.</summary>
    private PolymerChain? ChangedChainOf(OutputResidue? residue) =>
        residue is null || _polymers.ChangedEntities.Count == 0 ? null : _polymers[file.LabelOf(residue.Source).Chain];

    private string? NewLabelNumber(OutputResidue? residue) => ChangedChainOf(residue) is { Dropped.Count: > 0 } chain
        ? CifRows.Quoted(chain.NewNumber(file.LabelOf(residue!.Source).Number))
        : null;

    /// <summary>The atoms in the order of writing. Those of the input's later models have no residue.</summary>
    private IEnumerable<(int Model, OutputResidue? Residue, OutputAtom Atom)> Atoms()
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

    private void WriteAtomSite()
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

        // Without the author's numbers the labels name the residues, and those must not change under the user.
        bool keepsNumbers = at.AuthorNumber < 0 && _polymers.ChangedEntities.Exists(chains => chains[0].Dropped.Count > 0);
        int authorColumn = Ensure(at.AuthorNumber, keepsNumbers, "auth_seq_id");
        CifRows.WriteLoopHead(writer, "atom_site", columns);
        string?[] values = new string?[columns.Count];
        int id = 0;
        foreach ((int model, OutputResidue? residue, OutputAtom atom) in Atoms())
        {
            Array.Clear(values);
            Set(values, at.Entity, ChangedChainOf(residue) is { Entity: not "" } chain ? CifRows.Quoted(chain.Entity) : null);
            Set(values, at.LabelNumber, NewLabelNumber(residue));
            Set(values, authorColumn, keepsNumbers && residue is not null ? Number(residue.Source.Id.Number) : null);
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

    private void WriteDisplacements(CifTable table)
    {
        // The new id of each atom that keeps its displacement parameters, by its old id.
        var kept = new Dictionary<string, (int Id, OutputResidue? Residue)>();
        foreach ((int index, (_, OutputResidue? residue, OutputAtom atom)) in Atoms().Index())
        {
            if (atom.NewName is null && residue?.BFactor is null)
            {
                kept.TryAdd(file.AtomSite.Value(atom.Source.Record, file.Columns.Id).ToString(), (index + 1, residue));
            }
        }

        var named = new CifResidueColumns(table, "");
        int idColumn = table.Column("id");
        int altLoc = named.Column("label_alt_id");
        string?[] values = new string?[table.Columns.Count];
        bool hasHead = false;
        for (int row = 0; row < table.RowCount; row++)
        {
            if (!kept.TryGetValue(table.Value(row, idColumn).ToString(), out (int Id, OutputResidue? Residue) atom))
            {
                continue;
            }

            if (!hasHead)
            {
                CifRows.WriteLoopHead(writer, table.Category, table.Columns);
                hasHead = true;
            }

            Set(values, idColumn, Number(atom.Id));
            Set(values, altLoc, atom.Residue is { Source.HadAlternates: true } ? "." : null);
            Set(values, named.LabelName, atom.Residue?.NewName);
            Set(values, named.AuthorName, atom.Residue?.NewName);
            Set(values, named.LabelNumber, NewLabelNumber(atom.Residue));
            WriteRow(table, row, values);
        }
    }

    /// <summary>A null value stands for the input's own.</summary>
    private void WriteRow(CifTable table, int row, string?[] values)
    {
        bool startsLine = true;
        for (int column = 0; column < values.Length; column++)
        {
            bool isOwn = values[column] is null && column < table.Columns.Count;
            CifRows.WriteValue(writer, isOwn ? table.Raw(row, column) : values[column] ?? CifRows.Unknown, ref startsLine);
        }
    }
}
