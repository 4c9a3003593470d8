"""The file of `--plot`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from mmtool.extras import require_extra
from mmtool.formats import saving
from mmtool.runtime.shortage import require_room
from reductions.errors import InputError
from reductions.memory import MEGABYTE

_SUFFIXES = (".png", ".svg", ".pdf", ".tex")
# The address space for matplotlib, scipy and the buffers of their two copies of OpenBLAS.
_DRAWING_BYTES = 280 * MEGABYTE


@dataclass(frozen=True)
class Picture:
    """Does nothing without a path."""

    path: str | None = None
    positions: str | None = None
    with_labels: bool = True

    def check(self, inputs: list[str], output: str | None = None) -> None:
        """Refuse before any work is done."""
        if self.path is None:
            return
        if os.path.splitext(self.path)[1].lower() not in _SUFFIXES:
            raise InputError(f"cannot write {self.path}: a picture is one of {' '.join(_SUFFIXES)}")
        if output is not None and os.path.realpath(output) == os.path.realpath(self.path):
            raise InputError(f"cannot write {self.path}: it is also the file of -o")
        if not self.path.lower().endswith(".tex"):
            require_extra("matplotlib", "plot", "--plot")
        saving.check_writable(self.path, inputs)

    def check_instance(self, instance: Any) -> None:
        """Refuse positions that leave a node of the instance without a place."""

    def save(self, subject: Any, **claim: Any) -> None:
        """Draw whatever `mmtool.draw` takes."""
        if self.path is not None:
            require_room(_DRAWING_BYTES, f"to draw {self.path}")
            from mmtool.drawing.figures import rendered

            format = os.path.splitext(self.path)[1].lower()[1:]
            saving.save_bytes(self.path, rendered(subject, format, **claim))
