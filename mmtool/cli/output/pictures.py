"""The file of `--plot`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mmtool.extras import require_extra
from mmtool.formats import saving
from mmtool.formats.places.positions import Positions, read_positions
from mmtool.runtime.shortage import require_room
from reductions import Graph, InputError, Network
from reductions.memory import MEGABYTE

_SUFFIXES = (".png", ".svg", ".pdf", ".tex")
# The address space for matplotlib, scipy and the buffers of their two copies of OpenBLAS.
_DRAWING_BYTES = 280 * MEGABYTE


@dataclass(frozen=True)
class Picture:
    """The picture that `--plot` asks for. Without a `path`, nothing is drawn."""

    path: str | None = None
    positions: str | None = None
    with_labels: bool = True

    def check(self, inputs: list[str], output: str | None = None) -> None:
        """Refuse unusable flags and files before any work is done."""
        if self.path is None:
            if self.positions is not None or not self.with_labels:
                flag = "--no-labels" if self.positions is None else "--positions"
                raise InputError(f"{flag} needs --plot")
            return
        if os.path.splitext(self.path)[1].lower() not in _SUFFIXES:
            raise InputError(f"cannot write {self.path}: a picture is one of {' '.join(_SUFFIXES)}")
        if output is not None and os.path.realpath(output) == os.path.realpath(self.path):
            raise InputError(f"cannot write {self.path}: it is also the file of -o")
        if not self.path.lower().endswith(".tex"):
            require_extra("matplotlib", "plot", "--plot")
        saving.check_writable(self.path, inputs)
        if self.positions == "-" and "-" in inputs:
            raise InputError("--positions cannot share standard input with another file")
        if self._places is not None:
            for written in filter(None, [self.path, None if output == "-" else output]):
                saving.check_writable(written, [self._places.name])

    @cached_property
    def _places(self) -> Positions | None:
        """The content of `--positions`. It is read only once, because the file may be a pipe."""
        return None if self.positions is None else read_positions(self.positions)

    def check_instance(self, instance: Graph | Network) -> None:
        """Refuse positions that leave a node of the instance without a place."""
        if self._places is not None:
            self._places.of(instance)

    def save(self, subject: Any, **claim: Any) -> None:
        """Draw whatever `mmtool.draw` takes."""
        if self.path is not None:
            require_room(_DRAWING_BYTES, f"to draw {self.path}")
            from mmtool.drawing.figures import rendered

            format = os.path.splitext(self.path)[1].lower()[1:]
            content = rendered(subject, format, pos=self._places, labels=self.with_labels, **claim)
            saving.save_bytes(self.path, content)
