using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>One protein on its way through the rounds and refinement, under weights that change as it goes.</summary>
internal sealed class Passage(Protein protein, EnergyModel model)
{
    private readonly RotamerRounds _rounds = new(protein.Structure, model);
    private SideChainCloud? _chosen;

    public Protein Protein => protein;

    public int Stage { get; private set; }

    /// <summary>In the last round only: by site, the atoms of the rotamer that is most like its true side chain.</summary>
    public Vec3[][]? TrueNeighbours { get; private set; }

    /// <summary>The sites that this stage visits. Refinement changes nothing for others, so it needs only those that teach.</summary>
    public IEnumerable<Site> Sites =>
        protein.Structure.Sites.Where(site => _chosen is null ? site.Kind.ChiCount > 0 : protein.Natives[site.Index] is not null);

    // Refinement learns on the most probable rotamers. They are nearly always the optimum's, and cost no search.
    public Query Ask(Site site) => _chosen is null ? _rounds.Ask(site)!.Value : Refinement.QueryOf(site, 0, _chosen);

    public void Conclude(Site site, int firstRow, Workspace workspace)
    {
        if (_chosen is null)
        {
            _rounds.Conclude(site, firstRow, workspace);
        }
    }

    /// <summary>Ends a stage whose sites have all been visited.</summary>
    public void Advance()
    {
        Site[] sites = protein.Structure.Sites;
        if (Stage == 0)
        {
            protein.SpoilInput();
        }

        if (++Stage < EnergyModel.Rounds)
        {
            _rounds.Advance();
        }

        TrueNeighbours = Stage == NetworkLayout.LastRound ? Array.ConvertAll(sites, TruestAtoms) : null;
        _chosen = Stage == EnergyModel.Rounds ? Refinement.CloudOf(protein.Structure, new int[sites.Length]) : null;
    }

    private Vec3[] TruestAtoms(Site site) => protein.Natives[site.Index] is { } native
        ? site.AtomsOf(site.Rotamers.MaxBy(rotamer => Protein.Likeness(site.Kind, rotamer.Shape, native)).Shape)
        : site.AtomsOfChoice(0);
}
