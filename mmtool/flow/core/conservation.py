"""The rows that make some columns of a model a flow."""

from __future__ import annotations

from typing import Any

import numpy as np

from mmtool.mip.model import Model
from reductions.problems.network import Network


def add_conservation(model: Model, network: Network, flow: np.ndarray, supply: Any = 0) -> None:
    """Add rows that make each inner node send out what enters it, plus `supply`.

    `flow` has the model's column for each arc.
    """
    freedom = np.zeros(network.node_count)
    freedom[[network.source, network.sink]] = np.inf
    balance = model.add_rows(network.node_count, supply - freedom, supply + freedom)
    model.add_entries(balance[network.arcs], flow[:, None], [1, -1])
