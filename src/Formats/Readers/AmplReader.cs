using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads the AMPL data of Kingsford, Chazelle and Singh, whose nodes are rotamers numbered from 1 across positions.</summary>
internal sealed class AmplReader(Tokenizer tokens, Draft draft)
{
    private static readonly string[] Parameters = ["num_posn", "num_nodes", "posn_size", "costV", "costE", "iterations"];

    private readonly Dictionary<string, long> _statementLines = [];
    private readonly Dictionary<int, (int Size, long Line)> _sizes = [];
    private readonly Dictionary<int, (double Energy, long Line)> _selfEnergies = [];
    private readonly ListedEnergies _pairs = new(draft);
    private (int Node, long Line) _highest;
    private int _positions;
    private int _nodes;

    public NamedEnergySet Read()
    {
        tokens.Next();
        if (!tokens.Is("data"u8) && !tokens.Is("param"u8))
        {
            throw Unknown("'data;'");
        }

        do
        {
            ReadStatement();
        }
        while (tokens.Next());

        int[] firstNodes = AddPositions();
        var places = new (int Position, int Rotamer)[_nodes];
        for (int position = 0; position < _positions; position++)
        {
            Span<double> self = draft.SelfEnergies(position);
            for (int rotamer = 0, node = firstNodes[position]; rotamer < self.Length; rotamer++, node++)
            {
                places[node - 1] = (position, rotamer);
                self[rotamer] = _selfEnergies.GetValueOrDefault(node).Energy;
            }
        }

        _pairs.WriteTables(
            places,
            allowEqualRepeats: false,
            (earlier, later) => Duplicate($"the pair {later.First + 1} {later.Second + 1}", earlier.Line, later.Line));
        return new NamedEnergySet(draft.Build(), position => $"{position + 1}", (position, rotamer) => $"{firstNodes[position] + rotamer}");
    }

    private void ReadStatement()
    {
        if (tokens.Is("data"u8) || tokens.Is("end"u8))
        {
            tokens.Next();
        }
        else if (!tokens.Is(";"u8))
        {
            ReadParameter();
        }

        if (!tokens.Is(";"u8))
        {
            throw Unknown("';'");
        }
    }

    private void ReadParameter()
    {
        if (!tokens.Is("param"u8) || !tokens.Next())
        {
            throw Unknown("a 'param' statement");
        }

        string name = Names.Decode(tokens.Token);
        if (!Parameters.Contains(name))
        {
            throw Unknown(
                name == ":"
                    ? "one parameter's name (AMPL's other table layouts are not supported)"
                    : $"one of {string.Join(", ", Parameters)}");
        }

        if (!_statementLines.TryAdd(name, tokens.Line))
        {
            throw Duplicate($"the parameter {name}", _statementLines[name], tokens.Line);
        }

        if (!(tokens.Next() && tokens.Is(":"u8) && tokens.Next() && tokens.Is("="u8)))
        {
            throw tokens.Unexpected("':=' and a plain list (AMPL's defaults and other table layouts are not supported)");
        }

        switch (name)
        {
            case "num_posn":
                _positions = ReadScalar(name, InputLimits.Positions);
                break;
            case "num_nodes":
                _nodes = ReadScalar(name, InputLimits.Rotamers);
                break;
            case "iterations":
                ReadScalar(name, int.MaxValue);
                break;
            default:
                ReadList(name == "posn_size" ? ReadSize : name == "costV" ? ReadSelfEnergy : ReadPairEnergy);
                break;
        }
    }

    private int ReadScalar(string name, int limit)
    {
        int value = tokens.NextCount(name, limit);
        tokens.Next();
        return value;
    }

    private void ReadList(Action readItem)
    {
        while (tokens.Next() && !tokens.Is(";"u8))
        {
            if (tokens.Token is [(byte)'[' or (byte)'(' or (byte)':'])
            {
                throw tokens.Unexpected("a plain list (AMPL's slices and other table layouts are not supported)");
            }

            readItem();
        }
    }

    private void ReadSize()
    {
        int position = FromOne("a position", InputLimits.Positions);
        tokens.Next();
        draft.Hold(64);
        if (!_sizes.TryAdd(position, (FromOne("a position's size", InputLimits.Rotamers), tokens.Line)))
        {
            throw Duplicate($"position {position}", _sizes[position].Line, tokens.Line);
        }
    }

    private void ReadSelfEnergy()
    {
        int node = ReadNode();
        draft.Hold(64);
        if (!_selfEnergies.TryAdd(node, (tokens.Entry(EntryMeaning.Energy), tokens.Line)))
        {
            throw Duplicate($"node {node}", _selfEnergies[node].Line, tokens.Line);
        }
    }

    private void ReadPairEnergy()
    {
        (int first, int second) = (ReadNode(), ReadNode());
        if (first >= second)
        {
            throw tokens.Fault($"costE lists the pair {first} {second}, but the first node must be the lower (u < v)");
        }

        _pairs.Add(new ListedEnergy(first - 1, second - 1, tokens.Entry(EntryMeaning.Energy), tokens.Line));
    }

    // Steps past the node. Statements come in any order, so its range is checked at the end.
    private int ReadNode()
    {
        int node = FromOne("a node", InputLimits.Rotamers);
        _highest = node > _highest.Node ? (node, tokens.Line) : _highest;
        tokens.Next();
        return node;
    }

    private int FromOne(string what, int limit) =>
        tokens.Integer(what) is var value && value >= 1 && value <= limit
            ? (int)value
            : throw tokens.Fault($"{Names.Quote(tokens.Token)} is out of range for {what}, which is from 1 to {limit:N0}");

    // Returns the number of each position's first node.
    private int[] AddPositions()
    {
        // A list may be empty. But without one of the statements the file was probably cut between two of them.
        if (Array.Find(Parameters, name => name != "iterations" && !_statementLines.ContainsKey(name)) is { } missing)
        {
            throw tokens.Fault(
                $"the file is cut short or incomplete: it has no 'param {missing}' (write 'param costE := ;' for an empty list)");
        }

        long total = _sizes.Values.Sum(size => (long)size.Size);
        if (_sizes.Count != _positions || _sizes.Keys.Any(position => position > _positions) || total != _nodes)
        {
            throw new InputException(tokens.FileName, _statementLines["posn_size"],
                $"posn_size must give positions 1 to {_positions} (num_posn) sizes that sum to {_nodes} (num_nodes), "
                + $"but has {_sizes.Count} sizes that sum to {total}");
        }

        if (_highest.Node > _nodes)
        {
            throw new InputException(tokens.FileName, _highest.Line, $"node {_highest.Node} is out of range: num_nodes is {_nodes}");
        }

        int[] firstNodes = new int[_positions];
        for (int position = 0, node = 1; position < _positions; node += _sizes[++position].Size)
        {
            firstNodes[position] = node;
            draft.AddPosition(_sizes[position + 1].Size);
        }

        return firstNodes;
    }

    private InputException Duplicate(string what, long earlier, long later) =>
        new(tokens.FileName, later, $"{what} is a duplicate of the one on line {earlier}");

    // A file that never mentions one of the model's own parameters is something else with the same extension.
    private InputException Unknown(string expected)
    {
        InputException fault = tokens.Unexpected(expected);
        bool ours = _statementLines.Keys.Any(name => name != "iterations") || tokens.AtEnd;
        for (int looked = 0; !ours && !tokens.AtEnd && looked < 10_000; looked++, tokens.Next())
        {
            ours = tokens.Is("num_posn"u8) || tokens.Is("num_nodes"u8) || tokens.Is("posn_size"u8) || tokens.Is("costV"u8)
                || tokens.Is("costE"u8);
        }

        return ours
            ? fault
            : new InputException(tokens.FileName, fault.Line, $"not AMPL data for side-chain placement: {fault.Cause}")
            {
                IsForeign = true,
            };
    }
}
