"""mmtool, through its public interface."""

import mmtool


def solve(network, limit):
    result = mmtool.minimum_maximal_flow(*network, time_limit=limit)
    return {"value": result.value, "bound": result.lower_bound}


def solve_uflow(network, limit):
    result = mmtool.minimum_maximal_uflow(*network, time_limit=limit)
    return {"value": float(result.value), "bound": float(result.lower_bound)}
