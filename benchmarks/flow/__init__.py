"""mmtool beside general solvers on minimum maximal flow."""
