"""Lower bounds from the linear relaxation of the cover model, without simplex."""
