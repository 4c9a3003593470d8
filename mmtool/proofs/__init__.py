"""Proofs of lower bounds in VeriPB's format 3. Nothing here imports an engine.

- `models.py` has the `Model` protocol, and `build_model`, whose table gives each problem its 0-1
  model. The writer of a proof and `verify` both build it from the instance alone.
- `log.py` has the `Proof`, which the library hands to the search. `proof.model` is the model.
  `proof.stream()` opens a temporary stream of steps, for one thread or one attempt; it can be
  discarded. Writing never raises: a full disk sets `proof.failure`, and the search goes on.
- Whenever the search gives an answer, it calls `proof.conclude(steps, solution, bound)`. The steps
  are lines and streams, in order. They must leave a constraint that says "objective >= bound", or a
  contradiction after `obji`. They are read once, after the last answer has been verified. The
  header and the conclusion are added then, and `api/proving.py` puts both files in place.
- `checker.py` runs VeriPB.

The order of the streams is not known while they are written, so steps refer to each other by labels
or by relative numbers.

A *row* is a linear constraint, and its *label* starts with `@`. `~x` is the negation of `x`. The
steps use these rules of VeriPB:

- `pol` combines rows by arithmetic, in reverse Polish notation.
- `rup` derives a row whose negation leads to a conflict by unit propagation.
- `ia` derives a row that one other row implies.
- `pbc` derives a row by contradiction, in a subproof.
- `red` adds a row that any solution can be changed to meet at no cost, such as a definition.
- `obji` assumes that the objective is below a given value.
"""
