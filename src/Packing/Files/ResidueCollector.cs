namespace SidechainLR.Packing.Files;

/// <summary>Groups a model's atoms into residues, in the file's order, and chooses one conformer for each.</summary>
internal sealed class ResidueCollector
{
    // More atoms than any amino acid has; it keeps the search for a repeated name linear in a huge ligand.
    private const int NamesCompared = 96;

    private readonly List<Residue> _residues = [];
    private readonly Dictionary<(ResidueId, string), Residue> _latest = [];
    private readonly Dictionary<(Residue, string AltLoc), string> _alternateNames = [];
    private readonly HashSet<string> _words = [];
    private (ResidueId, string) _key;
    private Residue? _current;
    private int _terminators;

    /// <summary>One shared string for each distinct word, so that an atom costs no allocation.</summary>
    public string Word(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (text.IsEmpty)
        {
            return "";
        }

        if (!_words.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out string? word))
        {
            _words.Add(word = text.ToString());
        }

        return word;
    }

    public string UpperWord(ReadOnlySpan<char> text) => Word(text).ToUpperInvariant();

    /// <summary>
    /// An atom joins the latest residue with its id and segment. It starts a new one if its residue name differs (other
    /// than in an alternate location) or its own name is taken, because numbers may repeat.
    /// </summary>
    public void Add(ResidueId id, string segment, string residueName, bool isHetero, Atom atom)
    {
        Residue? residue = _current is not null && _key == (id, segment) ? _current : _latest.GetValueOrDefault((id, segment));
        if (residue is null || !Accepts(residue, residueName, atom))
        {
            _residues.Add(residue = _latest[(id, segment)] = new Residue(id, residueName, isHetero) { Segment = (segment, _terminators) });
        }

        if (residueName != residue.Name)
        {
            _alternateNames[(residue, atom.AltLoc)] = residueName;
        }

        residue.Atoms.Add(atom);
        _current = residue;
        _key = (id, segment);
    }

    public void EndChain() => _terminators++;

    /// <summary>Each residue keeps the wanted label if it has that, and otherwise the label that sorts first.</summary>
    public List<Residue> Finish(string? wantedAltLoc)
    {
        foreach (Residue residue in _residues)
        {
            if (!residue.Atoms.Exists(atom => atom.AltLoc.Length > 0))
            {
                continue;
            }

            string[] labels =
                [.. residue.Atoms.Select(atom => atom.AltLoc).Where(label => label.Length > 0).Distinct().Order(StringComparer.Ordinal)];
            string chosen = Array.Find(labels, label => label.Equals(wantedAltLoc, StringComparison.OrdinalIgnoreCase)) ?? labels[0];
            HasWantedAltLoc |= chosen.Equals(wantedAltLoc, StringComparison.OrdinalIgnoreCase);
            KeepConformer(residue, chosen);
            residue.HadAlternates = labels.Length > 1;
        }

        return _residues;
    }

    public bool HasWantedAltLoc { get; private set; }

    private static bool Accepts(Residue residue, string residueName, Atom atom)
    {
        if (residue.Name != residueName && (atom.AltLoc.Length == 0 || residue.Atoms[^1].AltLoc.Length == 0))
        {
            return false;
        }

        for (int i = 0; i < Math.Min(residue.Atoms.Count, NamesCompared); i++)
        {
            // Some programs call every hydrogen "H".
            if (residue.Atoms[i].Name == atom.Name && residue.Atoms[i].AltLoc == atom.AltLoc && atom.Name != "H")
            {
                return false;
            }
        }

        return true;
    }

    private void KeepConformer(Residue residue, string chosen)
    {
        string NameOf(string label) => _alternateNames.GetValueOrDefault((residue, label), residue.Name);

        // An atom that the chosen conformer lacks comes from the first conformer of the same residue type that has it.
        string name = NameOf(chosen);
        var labelOf = new Dictionary<string, string>();
        foreach (Atom atom in residue.Atoms)
        {
            if (atom.AltLoc == chosen || (!labelOf.ContainsKey(atom.Name) && (atom.AltLoc.Length == 0 || NameOf(atom.AltLoc) == name)))
            {
                labelOf[atom.Name] = atom.AltLoc;
            }
        }

        residue.Atoms.RemoveAll(atom => labelOf.GetValueOrDefault(atom.Name) != atom.AltLoc);
        residue.Name = name;
    }
}
