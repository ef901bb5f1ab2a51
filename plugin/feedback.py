"""How numerical code reports progress and hears of a cancellation."""

from __future__ import annotations

import logging

from .errors import Cancelled

_LOG = logging.getLogger("streambank_stability")


class Feedback:
    """Messages go to Python's logging. QGIS runs override every method but `check`."""

    def info(self, message: str) -> None:
        """Tell the user what is happening."""
        _LOG.info(message)

    def warn(self, message: str) -> None:
        """Tell the user of an assumption or a doubt."""
        _LOG.warning(message)

    def progress(self, fraction: float) -> None:
        """Report the share of the work that is done, from 0 to 1."""

    def cancelled(self) -> bool:
        """Whether the user has asked to stop."""
        return False

    def check(self) -> None:
        """Raise `Cancelled` if the user has asked to stop."""
        if self.cancelled():
            raise Cancelled
