"""For mypy, which reports an unused `ignore` if a misspelt public name passes."""

from typing import TYPE_CHECKING

import mmtool
import reductions

if TYPE_CHECKING:
    _ = mmtool.minimum_maximum_matching  # type: ignore[attr-defined]
    _ = reductions.reduse  # type: ignore[attr-defined]
