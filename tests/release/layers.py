"""A release's folder holds only what is new. The rest comes from the releases before it."""

import json
import re
import shutil
from pathlib import Path

# The folders of the releases, the oldest first.
FOLDERS = sorted(
    (path.parent for path in Path(__file__).parent.glob("*/promises.json")),
    key=lambda folder: tuple(map(int, folder.name.split("."))),
)
# These keys of a printed object may change: wording, timing, and what improves with the solvers.
FREE = {"reason", "seconds", "method"}


def promises_of(folder):
    return json.loads((folder / "promises.json").read_text())


def copy_files(folders, target):
    """Copy the files of these releases into one folder. A later file replaces an earlier one."""
    for folder in folders:
        shutil.copytree(folder, target, dirs_exist_ok=True)
    return target


def store_what_is_new(folder, promises, earlier):
    """Delete the files that the `earlier` releases hold too, and write the promises that are new.

    A promise about a stored file is new if that file is.
    """
    held = {path.name: path for release in earlier for path in release.iterdir()}
    for path in list(folder.iterdir()):
        if path.name in held and _timeless(path) == _timeless(held[path.name]):
            path.unlink()
    new_files, sections = {path.name for path in folder.iterdir()}, []
    for section, entries in promises.items():
        old = {name: one for r in earlier for name, one in promises_of(r)[section].items()}
        lines = [
            f'  "{name}": {json.dumps(promise)}'
            for name, promise in entries.items()
            if name not in old
            or _binding(promise) != _binding(old[name])
            or (section == "opened" and new_files & set(name.split()))
        ]
        sections.append(f' "{section}": {{\n' + ",\n".join(lines) + "\n }")
    (folder / "promises.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")


def _timeless(path):
    return re.sub(rb'(time: |"seconds": )[\d.e-]+', b"", path.read_bytes())


def _binding(promise):
    if isinstance(promise, dict):
        return {key: None if key in FREE else value for key, value in promise.items()}
    return promise
