"""A solution as marks on its graph, in GraphML or GML, for programs that draw or analyse graphs.

Each edge of a matching or an edge set, and each vertex of a vertex set, has `chosen` 1, and the
others have 0. Each arc has its `flow`. The rest of the result is in the graph's own attributes.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mmtool.formats.capacities import from_record
from mmtool.formats.catalogue import FORMATS
from mmtool.formats.errors import FormatError
from mmtool.formats.export import Export
from mmtool.formats.graphs import gml, graphml
from mmtool.formats.graphs.attributed import Document
from mmtool.formats.options import Options
from mmtool.formats.solutions.claim import Claim, paths_from_json
from mmtool.formats.solutions.recorded import as_flags
from mmtool.formats.solutions.statements import take_statement
from mmtool.formats.text import names
from mmtool.formats.text.jsontext import dumps, loads
from mmtool.formats.text.numbers import parse_amount
from mmtool.formats.text.source import Text
from reductions import Graph, Network
from reductions.aliases import JsonObject
from reductions.exact import spell
from reductions.problems import matching
from reductions.problems.graph import without_loops

SUFFIXES = (".gml", ".graphml")
_START = re.compile(rb'\s*(<(\?xml|graphml)\b|(Creator ".*"\s*|Version \d+\s*)*graph\s*\[\s)')
_CHOSEN = ("chosen", "matched", "matching", "solution")
_TRUTH = {"1": True, "true": True, "1.0": True, "0": False, "false": False, "0.0": False, "": False}


def write(result: JsonObject, instance: Graph | Network, suffix: str) -> Iterator[str]:
    """Yield the lines of the instance, with a result object marked on it."""
    if isinstance(instance, Graph) and "vertices" not in result:
        instance = without_loops(instance)
    export = Export.of(instance, suffix[1:], lambda note: None)
    export.facts = {
        key: result[key] for key in ("problem", "status", "column", "length") if key in result
    }
    export.facts |= {
        key: spell(result[key]) for key in ("value", "lower_bound", "upper_bound") if key in result
    }
    if flags := as_flags(result):
        export.facts["options"] = " ".join(flags)
    if "capacity" in result:
        export.facts["capacities"] = dumps({key: result[key] for key in ("capacity", "capacities")})
    if "paths" in result:
        export.facts["paths"] = dumps(result["paths"])
    if isinstance(instance, Network):
        export.edge_marks = {"flow": [spell(amount) for *_, amount in result["flow"]]}
    elif "vertices" in result:
        chosen = set(result["vertices"])
        export.node_marks = {"chosen": [int(label in chosen) for label in export.labels]}
    else:
        pairs = result["matching" if "matching" in result else "edges"]
        marks = np.full(instance.edge_count, "0")
        marks[matching.encode(replace(instance, labels=export.labels), pairs)] = "1"
        export.edge_marks = {"chosen": marks.tolist()}
    return FORMATS[export.format].module.write(export)


def recognises(text: Text) -> bool:
    """Say whether this is GraphML or GML."""
    return bool(_START.match(text.data))


def read(text: Text) -> Claim:
    """Read the marks. The graph under them plays no part."""
    is_xml = text.data.lstrip().startswith(b"<")
    document: Document = (graphml if is_xml else gml).document(text, Options())
    records, facts = document.records(text.note), document.attributes
    labels, claim = records.labels, Claim(source=records.source, sink=records.sink)
    for key in facts.keys() & {"problem", "value", "lower_bound", "options"}:
        take_statement(claim, 1, f"{key}: {facts[key]}", labels)
    claim.column, claim.length = facts.get("column"), facts.get("length")
    if facts.get("capacities", "").startswith("{"):
        claim.capacity = from_record(loads(facts["capacities"].encode()))
    if "paths" in facts:
        claim.paths = paths_from_json(loads(facts["paths"].encode()))
    ends = records.ends
    if records.left is not None:
        ends = np.where(records.left[ends[:, :1]], ends, ends[:, ::-1])
    pairs = [(labels[u], labels[v]) for u, v in ends.tolist()]
    if name := names.find(records.values, ("flow",)):
        claim.rows = [
            (labels[u], labels[v], parse_amount(edge.attributes.get(name, "0"), name, edge.line))
            for (u, v), edge in zip(records.ends.tolist(), document.edges, strict=True)
        ]
    elif name := names.find(records.values, _CHOSEN):
        marked = zip(pairs, document.edges, strict=True)
        claim.rows = [pair for pair, e in marked if _is_set(e.attributes.get(name, ""), e.line)]
    elif any("chosen" in node.attributes for node in document.nodes):
        nodes = zip(labels, document.nodes, strict=True)
        claim.vertices = [v for v, n in nodes if _is_set(n.attributes.get("chosen", ""), n.line)]
    elif pairs or claim.value is None:
        raise FormatError("this graph marks no solution, by an attribute 'chosen' or 'flow'")
    return claim


def _is_set(mark: str, line: int) -> bool:
    truth = _TRUTH.get(mark.strip().lower())
    if truth is None:
        raise FormatError(f"a mark is 1 or 0, not {mark[:60]!r}", line)
    return truth
