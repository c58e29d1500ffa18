"""Protein side-chain placement, with a proof that no other rotamers have a lower energy.

A thin layer over the native program that this package carries.
"""

from ._pack import Packed, Residue, pack
from ._process import SidechainLRError, executable
from ._run import run
from ._solve import Assignment, Solution, solve

__all__ = ["Assignment", "Packed", "Residue", "SidechainLRError", "Solution", "executable", "pack", "run", "solve"]
