"""Turns a molecule into a labelled graph, with the help of RDKit.

The label texts are part of every molecule's certificate, so they must never change. docs/datasets.md
specifies them.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nlc2index.core.batch import Record
from nlc2index.core.errors import InputError, SetupError
from nlc2index.core.wording import quoted, safe
from nlc2index.formats.codecs.edges import EdgeSet, check_order, check_size
from nlc2index.formats.labels import attribute_names
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import Report

try:
    from rdkit import Chem, rdBase
except ImportError as error:
    raise SetupError("molecules need RDKit, the extra chem: pip install 'nlc2index[chem]'") from error

Molecule = Any
"""An `rdkit.Chem.Mol`. Its atoms and bonds are typed in the same way."""

MOST_RINGS = 1000
"""RDKit's search for rings cannot be interrupted, and takes seconds beyond this."""

_BOND_LABELS = {"SINGLE": None, "DOUBLE": "2", "TRIPLE": "3", "QUADRUPLE": "4", "AROMATIC": "a"}
_BOND_LABELS |= {"DATIVE": "d", "HYDROGEN": "h", "IONIC": "i", "ZERO": "0"}
_POLYMER_GROUPS = frozenset(("SRU", "MON", "MER", "COP", "CRO", "GRA", "MOD", "ANY", "GEN"))
_OWN_NAMES = ("molFileAlias", "atomLabel", "dummyLabel")
_PLAIN_DUMMY = re.compile(r"\*|R#?|R[0-9]+")
_LOG_PREFIX = re.compile(r"^\[[\d:]+\] *(SMILES Parse Error: )?")
_ECHO_OF_INPUT = re.compile(r"( for input:| while parsing:).*")
_LONGEST_CAUSE = 120


def record_of_molecule(molecule: Molecule, options: ReadOptions, report: Report) -> Record:
    """Return the record of an RDKit molecule, which is left as it is. The names are its atoms' indices."""
    _explain_what_counts(options, report)
    _check_size(molecule, options)
    molecule = _sanitised(molecule)
    _refuse_indefinite(molecule)
    atoms = [molecule.GetAtomWithIdx(index) for index in range(molecule.GetNumAtoms())]
    hydrogens = _hydrogen_counts(atoms)
    vertex_of = {index: vertex for vertex, index in enumerate(hydrogens)}
    edges = EdgeSet(options._replace(simplify=False))
    for bond in _bonds(atoms):
        begin, end, label = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), _bond_label(bond)
        if begin in vertex_of and end in vertex_of:
            edges.add(vertex_of[begin], vertex_of[end], label, directed=label == "d")
    labels = [_atom_label(atoms[index], count) for index, count in hydrogens.items()]
    return Record(edges.record(len(labels)), labels=labels, names=list(hydrogens))


def parse_smiles(smiles: str) -> Molecule:
    """Return the molecule of a SMILES string, not yet sanitised."""
    if not (smiles.isascii() and smiles.isprintable()):  # RDKit would stop there, and keep what came before.
        raise InputError(f"the SMILES {quoted(smiles)} has a character that no SMILES has")
    parameters: Any = Chem.SmilesParserParams()
    parameters.sanitize = parameters.removeHs = parameters.parseName = False
    with _captured_log() as log:
        molecule = Chem.MolFromSmiles(smiles, parameters)
    if molecule is None:
        raise InputError(f"{quoted(smiles)} is not valid SMILES: {_cause(log.messages) or 'syntax error'}")
    return molecule


def parse_molfile(block: str) -> Molecule:
    """Return the molecule of a molfile's text, not yet sanitised."""
    with _captured_log() as log:
        try:
            molecule = Chem.MolFromMolBlock(block, sanitize=False, removeHs=False)
        except (ValueError, RuntimeError, IndexError, OverflowError):
            molecule = None
    if molecule is None:
        cause = _cause(log.messages) or "its atom, bond or property lines do not fit the format or its counts"
        raise InputError(f"the molfile is not valid: {cause}")
    return molecule


@contextmanager
def _captured_log() -> Iterator[Any]:
    """Keep RDKit's messages off the terminal, and collect those about errors."""
    with rdBase.BlockLogs(), rdBase.CaptureErrorLog() as log:
        yield log


def _cause(messages: str) -> str:
    """Return the first line of RDKit's messages that says something, without its time stamp."""
    lines = (_LOG_PREFIX.sub("", line).strip("* \t") for line in messages.splitlines())
    first = next((line for line in lines if line and not line.endswith("Violation")), "")
    return safe(_ECHO_OF_INPUT.sub("", first)[:_LONGEST_CAUSE])


def _explain_what_counts(options: ReadOptions, report: Report) -> None:
    report.notice("stereochemistry does not count, so stereoisomers are in one class")
    asked = {*attribute_names(options.label), *attribute_names(options.edge_label)} - {"label"}
    if asked or options.simplify:
        report.notice(
            "a molecule's atoms and bond types always count; --label, --edge-label and --simplify "
            "do not change that"
        )


def _check_size(molecule: Molecule, options: ReadOptions) -> None:
    atoms, bonds = molecule.GetNumAtoms(), molecule.GetNumBonds()
    if not atoms:
        raise InputError("the molecule has no atoms")
    check_order(atoms, options)
    check_size(bonds, options)
    if bonds > MOST_RINGS and (rings := bonds - atoms + len(Chem.GetMolFrags(molecule))) > MOST_RINGS:
        raise InputError(f"the molecule has {rings} rings, and at most {MOST_RINGS} are read")


def _sanitised(molecule: Molecule) -> Molecule:
    """Return a copy with RDKit's hydrogen counts and aromaticity, however the original was drawn."""
    copy = Chem.Mol(molecule)
    with _captured_log():
        try:
            Chem.SanitizeMol(copy)
        except (ValueError, RuntimeError) as error:
            raise InputError(f"RDKit refuses the molecule: {_cause(str(error))}") from None
    return copy


def _refuse_indefinite(molecule: Molecule) -> None:
    """Raise InputError for a polymer or a family of molecules, which atoms and bonds alone would merge."""
    groups = Chem.GetMolSubstanceGroups(molecule)
    kinds = {groups[index].GetProp("TYPE") for index in range(len(groups))}
    if kinds & _POLYMER_GROUPS or molecule.HasProp("_molLinkNodes"):
        raise InputError("the molecule has a repeating unit, which a graph cannot hold")


def _bonds(atoms: list[Any]) -> Iterator[Any]:
    """Yield each bond once. RDKit's own list of bonds takes quadratic time to walk."""
    for index, atom in enumerate(atoms):
        yield from (bond for bond in atom.GetBonds() if bond.GetBeginAtomIdx() == index)


def _hydrogen_counts(atoms: list[Any]) -> dict[int, int]:
    """Return the number of hydrogens on each atom that stays a vertex. Ordinary hydrogen atoms do not."""
    counts = {index: atom.GetTotalNumHs() for index, atom in enumerate(atoms)}
    for index, atom in enumerate(atoms):
        if atom.GetAtomicNum() == 1 and _is_ordinary_hydrogen(atom) and not counts[index]:
            counts[atom.GetNeighbors()[0].GetIdx()] += 1
            del counts[index]
    return counts


def _is_ordinary_hydrogen(atom: Any) -> bool:
    if atom.GetDegree() != 1 or _atom_label(atom, 0) != "H":
        return False
    return bool(atom.GetBonds()[0].GetBondType() == Chem.BondType.SINGLE)


def _atom_label(atom: Any, hydrogens: int) -> str:
    """Return the isotope, element, hydrogens and charge as one text, such as `13CH3` or `O.-1`."""
    symbol = _element(atom)
    attached = "" if not hydrogens else "H" if hydrogens == 1 else f"H{hydrogens}"
    charge = atom.GetFormalCharge()
    return f"{atom.GetIsotope() or ''}{symbol}{attached}{f'.{charge}' if charge else ''}"


def _element(atom: Any) -> str:
    """Return the symbol, or R for an attachment point. Raise InputError if the atom stands for more."""
    is_dummy = not atom.GetAtomicNum()
    symbol: str = "R" if is_dummy else atom.GetSymbol()
    if atom.HasQuery() and not (is_dummy and atom.DescribeQuery().strip() == "AtomNull"):
        raise InputError(f"atom {atom.GetIdx() + 1} is a search pattern, not a definite atom")
    for field in _OWN_NAMES if is_dummy else _OWN_NAMES[:1]:
        name = atom.GetProp(field) if atom.HasProp(field) else symbol
        if name != symbol and not (is_dummy and _PLAIN_DUMMY.fullmatch(name)):
            raise InputError(f"atom {atom.GetIdx() + 1} stands for {quoted(name)}, which is not spelt out")
    return symbol


def _bond_label(bond: Any) -> str | None:
    kind = bond.GetBondType().name
    if kind not in _BOND_LABELS or bond.HasQuery() or bond.HasProp("_MolFileBondEndPts"):
        ends = f"{bond.GetBeginAtomIdx() + 1} and {bond.GetEndAtomIdx() + 1}"
        raise InputError(f"the bond between atoms {ends} has no definite type or no definite ends")
    return _BOND_LABELS[kind]
