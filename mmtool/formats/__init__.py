"""Reading and writing graphs, networks and solutions, with one module per format.

A file is read in four steps. `text/source.py` decodes it into a `Text`. `detection/` chooses a
reader. The reader returns `Records`, which hold the file's vertices, edges and unparsed columns.
`building.py` turns those into a graph or a network. `loading.py` runs the four steps.

A *note* tells the user what was assumed or dropped, and reading goes on. To *refuse* a file is to
raise a `FormatError`.
"""
