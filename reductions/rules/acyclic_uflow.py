"""U-flows and flows, where no cycle is in the way (Shi and Yamamoto 1997, section 5).

If the open arcs hold no cycle and no path from t to s, every flow is a sum of s-t paths, so the two
problems have the same feasible and the same maximal solutions. For a u-flow, first close the arcs
into s, out of t, and on no walk from s to t: no simple s-t path uses them. Both rules keep the
nodes and the arcs.
"""

from __future__ import annotations

from functools import partial

from reductions.defining import Indexed, rule
from reductions.errors import NotApplicableError
from reductions.problems import uflow
from reductions.problems.amounts import paths
from reductions.problems.amounts.faults import route_text
from reductions.problems.network import Network
from reductions.problems.walks import predecessors
from reductions.rules.common import UNCHANGED, network_size

_acyclic_rule = partial(
    rule, size=network_size, growth=UNCHANGED, reference="Shi and Yamamoto 1997"
)


@_acyclic_rule("uflow", "flow", name="acyclic-uflow-to-flow")
def uflow_to_flow(network: Network) -> Indexed:
    """Build the flow instance, or raise with a directed cycle."""
    target = uflow.usable_part(network)
    _require_acyclic(target)
    return Indexed(target, partial(paths.decompose, target), partial(paths.loads, target))


@_acyclic_rule("flow", "uflow", name="acyclic-flow-to-uflow")
def flow_to_uflow(network: Network) -> Indexed:
    """Keep the network, or raise with a directed cycle or a path from the sink to the source."""
    _require_acyclic(network)
    open_arcs = network.arcs[network.capacities.units > 0]
    after = predecessors(network.node_count, open_arcs[:, ::-1], network.source)
    if after[network.sink] >= 0:
        walk = [network.sink]
        while walk[-1] != network.source:
            walk.append(int(after[walk[-1]]))
        nodes = [network.labels[node] for node in walk]
        reason = f"flow can return from the sink to the source, by {route_text(nodes)}"
        raise NotApplicableError(reason, {"kind": "return_path", "nodes": nodes})
    return Indexed(network, partial(paths.loads, network), partial(paths.decompose, network))


def _require_acyclic(network: Network) -> None:
    cycle = paths.cycle_in_use(network, network.capacities)
    if cycle is not None:
        nodes = [network.ends(arc)[0] for arc in [*cycle, cycle[0]]]
        reason = f"the network has a directed cycle, {route_text(nodes)}"
        raise NotApplicableError(reason, {"kind": "directed_cycle", "nodes": nodes})
