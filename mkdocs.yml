site_name: mmtool
site_description: Exact minimum maximal matching and minimum maximal flow
theme: readthedocs
exclude_docs: "*.py"
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Start:
      - index.md
      - tutorial.md
      - planning.md
      - research.md
      - glossary.md
  - Using it:
      - commands.md
      - library.md
      - formats.md
      - companions.md
      - proofs.md
      - comparing.md
      - whatif.md
      - counting.md
      - batch.md
      - reductions.md
      - solvers.md
      - api.md
  - Background:
      - methods.md
      - classic.md
      - benchmarks.md
      - engines.md
      - records.md
      - references.md
  - The project:
      - changes.md
      - contributing.md
      - architecture.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            heading_level: 3
            show_source: false
            show_root_toc_entry: false
            separate_signature: true
            filters: public
