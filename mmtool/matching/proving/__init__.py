"""Solving a matching problem so that the lower bound has a proof.

`kernel_steps.py` justifies the kernel. The bound of each component is then proven by contradiction,
from the row `@better`: the component costs less than that bound. A search prunes against an
incumbent, which is never below the final bound, so all that it has logged follows from that row.
`enumeration.py` and branch and cut log, `lineup.py` runs them beside the other engines,
and `search.py` adds the components up.
"""
