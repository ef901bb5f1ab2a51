"""One bank, with its verdict, its picture and its form. It knows nothing of the map."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qgis.PyQt import QtWidgets as Widgets
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ...errors import InputError
from ...feedback import Feedback
from ...figures.colours import CLASS_COLOURS, NO_RESULT
from ...stability.methods import METHODS
from ..compat import tr
from .entries import Edits, FieldError
from .form import Form, plain_label
from .plot import Plot
from .worker import Worker

if TYPE_CHECKING:
    from .drawings import Drawings, Steps
    from .editing import Answer
    from .subjects import Subject

Source = Callable[[Any], "Subject"]
"""Given the module `subjects`, which is slow to import, it makes the bank."""

_TYPING_MS = 200


class BankView(Widgets.QWidget):
    """`answer` is None from any change until its result is in, so nothing stale is saved."""

    answered = pyqtSignal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.answer: Answer | None = None
        self.title, self.verdict, self.detail = plain_label(), plain_label(), plain_label()
        self.plot, self.form, self.worker = Plot(), Form(), Worker(self)
        self._source: Source | None = None
        self._steps: Steps | None = None
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_MS, timeout=self._analyse)
        splitter = Widgets.QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(self.plot)
        splitter.addWidget(self.form)
        splitter.setSizes([5500, 4500])
        stack = Widgets.QVBoxLayout(self)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(2)
        for widget in (self.title, self.verdict, self.detail, splitter):
            stack.addWidget(widget, widget is splitter)
        self.form.changed.connect(self._edited)
        self.worker.said.connect(self.plot.say)
        self.worker.failed.connect(self._failed)

    @property
    def busy(self) -> bool:
        """Whether an answer or its picture is still to come."""
        return self._typing.isActive() or self.worker.busy or self.plot.busy

    def inspect(self, name: str, source: Source, steps: Steps | None = None) -> None:
        """Turn to another bank."""
        self._source, self._steps = functools.cache(source), steps
        self.title.setText(name)
        self.revert()

    def revert(self) -> None:
        """Undo every edit."""
        self.form.reset()
        self._outdate()
        self._analyse()

    def shut_down(self) -> None:
        """Stop all work, for good."""
        self._typing.stop()
        self.plot.outdate()
        self.worker.close()
        self.plot.worker.close()

    def _outdate(self) -> None:
        self.answer = None
        self.worker.cancel()
        self.plot.outdate()
        self.form.blank_results()
        self._pronounce(tr("Working…"), NO_RESULT, " ")
        self.answered.emit(False)

    def _edited(self) -> None:
        self._outdate()
        self._typing.start()

    def _analyse(self) -> None:
        self._typing.stop()
        source, steps, edits = self._source, self._steps, self.form.edits()
        if source is None:
            return

        def work(feedback: Feedback) -> tuple[Answer, Drawings]:
            from ...stability.solve import announce_solver
            from . import drawings, editing, subjects

            announce_solver(feedback)
            answer = editing.answer(source(subjects), edits, feedback)
            return answer, drawings.Drawings(answer, steps)

        self.worker.start(work, lambda outcome: self._show(*outcome))

    def _show(self, answer: Answer, drawings: Drawings) -> None:
        from .subjects import why_not

        self.answer = answer
        row: dict[str, Any] = answer.row
        detail = [tr("{:.2f} m high at {:.0f}°.").format(row["height_m"], row["angle_deg"])]
        if answer.subject.layer_fs is not None:
            edited = self.form.edits() != Edits()
            text = tr("Edited; the layer has {:.3f}.") if edited else tr("The layer has {:.3f}.")
            detail.append(text.format(answer.subject.layer_fs))
        if answer.cautions:
            detail.append(tr("Cautions: {}.").format(len(answer.cautions)))
        self.detail.setToolTip("\n".join(answer.cautions).replace("<", "‹"))
        if row["status"] == "ok":
            method, grade = tr(METHODS[row["method"]].label), row["stability"]
            verdict = tr("fs {:.3f} by {}: {}").format(row["fs"], method, tr(grade))
            self._pronounce(verdict, CLASS_COLOURS[grade], " ".join(detail))
        else:
            self._pronounce(why_not(row["status"], ""), NO_RESULT, " ".join(detail))
        self.form.show_answer(answer)
        extra = {"series": self._steps, "distribution": answer.analysis.samples}
        self.plot.present(drawings, ["section", *(view for view, has in extra.items() if has)])
        self.answered.emit(True)

    def _failed(self, error: InputError) -> None:
        faults = error.faults if isinstance(error, FieldError) else {}
        self.form.show_faults(faults)
        self._pronounce(tr("Mend the marked value") if faults else tr("No result"), NO_RESULT, " ")
        lines = [
            tr("Layer {}: {}").format(layer + 1, fault) if layer >= 0 else fault
            for (_, layer), fault in faults.items()
        ]
        self.plot.say("\n".join(lines) or str(error))

    def _pronounce(self, verdict: str, colour: str, detail: str) -> None:
        ink = "white" if QColor(colour).lightness() < 128 else "black"
        self.verdict.setText(verdict)
        self.verdict.setStyleSheet(
            f"font-weight: bold; padding: 2px; background: {colour}; color: {ink}"
        )
        self.detail.setText(detail)
