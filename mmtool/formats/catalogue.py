"""The formats by name. Free of heavy imports, for `--help`."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from reductions.errors import InputError


@dataclass(frozen=True)
class Format:
    """A file format: its module, the extensions that select its writer, and what it can hold."""

    module_name: str
    suffixes: tuple[str, ...] = ()
    networks: bool = False
    weights: bool = False
    sides: bool = False
    isolated: bool = True
    loops: bool = True
    capacities: bool = False

    @property
    def module(self) -> ModuleType:
        """The format's module, which is imported on first use.

        It has `read(text, options)`, except for CSV and TSV, whose reader is chosen by the shape of
        their rows. It has `write(export)` if the format can be written.
        """
        folder = "" if "." in self.module_name else "graphs."
        return import_module(f"mmtool.formats.{folder}{self.module_name}")


_ALL = {"networks": True, "weights": True, "sides": True}
_ATTRIBUTED = {"capacities": True, **_ALL}
FORMATS = {
    "edgelist": Format("edgelist", (".txt", ".edges", ".edgelist", ".el"), isolated=False, **_ALL),
    "csv": Format("delimited", (".csv",), isolated=False, **_ALL),
    "tsv": Format("delimited", (".tsv",), isolated=False, **_ALL),
    "adjlist": Format("adjlist", (".adjlist", ".adj"), sides=True),
    "table": Format("table"),
    "choices": Format("preferences.choices"),
    "preflib": Format("preferences.preflib"),
    "dimacs": Format(
        "dimacs", (".dimacs", ".col", ".clq", ".max", ".dmx"), networks=True, weights=True
    ),
    "pace": Format("pace", (".gr",)),
    "metis": Format("metis", (".graph", ".metis"), weights=True, loops=False),
    "mtx": Format("matrixmarket", (".mtx",), weights=True, sides=True, loops=False),
    "gml": Format("gml", (".gml",), **_ATTRIBUTED),
    "graphml": Format("graphml", (".graphml",), **_ATTRIBUTED),
    "pajek": Format("pajek", (".net", ".paj"), **_ALL),
    "graph6": Format("graph6", (".g6",), loops=False),
    "sparse6": Format("graph6", (".s6",)),
    "planar_code": Format("plantri"),
    "plantri": Format("plantri"),
    "json": Format("nodelink", (".json",), **_ATTRIBUTED),
    "tntp": Format("tntp"),
    "dot": Format("dot", (".dot", ".gv"), **_ATTRIBUTED),
    "gexf": Format("gexf", (".gexf",), **_ALL),
    "sif": Format("niche.sif"),
    "tgf": Format("niche.tgf"),
    "lgl": Format("niche.lgl"),
    "dl": Format("niche.ucinet"),
    "hcp": Format("niche.tsplib"),
    "stp": Format("niche.steinlib"),
    "cnf": Format("models.cnf"),
    "workbook": Format("binary.workbook"),
    "npz": Format("binary.arrays"),
    "mat": Format("binary.arrays"),
}


# No solution is written as plain lines under these extensions, whose programs could not read it.
NEVER_PLAIN_LINES = (
    *(".png", ".svg", ".pdf", ".jpg", ".jpeg", ".gif", ".eps", ".ps", ".tex", ".tikz", ".pgf"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".docx", ".html", ".htm", ".xml", ".yaml", ".yml"),
    *(".npy", ".npz", ".mat", ".pkl", ".pickle", ".parquet", ".h5", ".hdf5", ".zip", ".zst"),
    *(".gexf", ".dot", ".gv", ".g6", ".s6", ".mtx", ".lp", ".mps", ".wcnf", ".qubo", ".opb"),
    ".cnf",
)


def named(name: str) -> Format:
    """Return the format of this name."""
    if name not in FORMATS:
        raise InputError(f"unknown format {name!r}; choose from: {', '.join(FORMATS)}")
    return FORMATS[name]
