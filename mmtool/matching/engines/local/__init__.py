"""Local search: good solutions fast, and no proofs."""
