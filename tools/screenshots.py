"""Repeat a new user's first session in real QGIS, and save the manual's screenshots.

python tools/screenshots.py [FOLDER]    needs qgis and xvfb-run; FOLDER is docs/images by default

The plugin's zip goes into a new profile, and QGIS then runs this same file.
"""

from __future__ import annotations

import os
import runpy
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

Session = Iterator[Callable[[], object]]
"""It yields each condition that it waits for, and QGIS runs on in the meantime."""

PATIENCE_S = 300
SETTINGS = """[PythonPlugins]
streambank_stability=true
processing=true
[qgis]
checkVersion=false
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
"""


def launch(script: Path, pictures: Path, scratch: Path) -> int:
    """Run a script in QGIS, on a screen of 1366 by 768."""
    package = runpy.run_path(str(Path(__file__).with_name("package.py")))
    profile = scratch / "profiles" / "default"
    package["install"](package["build"](scratch), profile / "python" / "plugins")
    (profile / "QGIS").mkdir(exist_ok=True)
    (profile / "QGIS" / "QGIS3.ini").write_text(SETTINGS)
    pictures.mkdir(parents=True, exist_ok=True)
    own = {"PATH": f"/usr/bin:{os.environ['PATH']}", "QT_QPA_PLATFORM": "xcb", "PYTHONPATH": ""}
    own |= {"SESSION_PICTURES": str(pictures.resolve()), "SESSION_SCRATCH": str(scratch)}
    command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "qgis", "--nologo"]
    command += ["--noversioncheck", "--profiles-path", str(scratch), "--code", str(script)]
    return subprocess.run(command, env=os.environ | own, cwd=scratch, check=False).returncode


def play(session: Session) -> None:
    """Step through a session, and end QGIS with status 1 if it fails."""
    from qgis.PyQt.QtCore import QTimer

    def step(ready: Callable[[], object], since: float) -> None:
        try:
            if ready():
                ready, since = next(session), time.monotonic()
            elif time.monotonic() - since > PATIENCE_S:
                raise TimeoutError(f"The session waited in vain at {ready}.")
        except StopIteration:
            os._exit(0)
        except Exception:
            os.write(2, traceback.format_exc().encode())
            os._exit(1)
        QTimer.singleShot(100, lambda: step(ready, since))

    step(pause(2), time.monotonic())


def pause(seconds: float) -> Callable[[], bool]:
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end


def shoot(widget: Any, name: str) -> None:
    """Save a window in 256 colours."""
    from PIL import Image

    path = Path(os.environ["SESSION_PICTURES"], f"{name}.png")
    widget.grab().save(str(path))
    Image.open(path).convert("RGB").quantize(256, Image.FASTOCTREE).save(path, optimize=True)


def shoot_without_folders(dialog: Any, name: str) -> None:
    """Save a dialog with only the names of the files that it holds."""
    from qgis.gui import QgsFileWidget

    paths = {field: field.filePath() for field in dialog.findChildren(QgsFileWidget)}
    for field, path in paths.items():
        field.setFilePath(Path(path).name)
    shoot(dialog, name)
    for field, path in paths.items():
        field.setFilePath(path)


def click(widget: Any, **where: Any) -> None:
    from qgis.PyQt.QtCore import Qt
    from qgis.PyQt.QtTest import QTest

    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, **where)


def retype(edit: Any, text: str) -> None:
    from qgis.PyQt.QtTest import QTest

    edit.selectAll()
    QTest.keyClicks(edit, text)


def open_dialog() -> Any:
    """The algorithm's dialog that is on the screen, or None."""
    from qgis.gui import QgsProcessingAlgorithmDialogBase
    from qgis.PyQt.QtWidgets import QApplication

    shown = [window for window in QApplication.topLevelWidgets() if window.isVisible()]
    return next((w for w in shown if isinstance(w, QgsProcessingAlgorithmDialogBase)), None)


def run_dialog(dialog: Any) -> Session:
    click(dialog.runButton())
    yield pause(1)
    yield dialog.runButton().isEnabled
    if not dialog.wasExecuted() or not dialog.results():
        raise RuntimeError(f"{dialog.windowTitle()} did not run.")
    dialog.close()


def inspect(iface: Any, plugin: Any, layer: Any, prefix: str) -> Session:
    """Click a marginal bank, raise its water table, and save its section."""
    from qgis.PyQt.QtCore import QPoint, QTimer
    from qgis.PyQt.QtWidgets import QApplication, QLineEdit

    plugin.actions["inspect"].trigger()
    panel, canvas = plugin.inspector, iface.mapCanvas()
    bank = min(layer.getFeatures("fs > 1.15"), key=lambda feature: feature["fs"])
    canvas.setCenter(bank.geometry().asPoint())
    canvas.zoomScale(1800)
    yield pause(1)
    yield lambda: not canvas.isDrawing()
    pixel = canvas.getCoordinateTransform().transform(bank.geometry().asPoint())
    click(canvas.viewport(), pos=QPoint(round(pixel.x()), round(pixel.y())))
    yield lambda: not panel.busy
    row, form = panel.view.answer.row, panel.view.form
    if abs(row["fs"] - bank["fs"]) > 0.002:
        raise RuntimeError(f"The inspector gives {row['fs']}, and the layer {bank['fs']}.")
    iface.messageBar().clearWidgets()
    yield pause(1)
    shoot(iface.mainWindow(), prefix)
    form.setCurrentIndex(3)
    retype(form.fields["water_table_m"].edit, f"{row['height_m'] - 0.1:.1f}")
    yield lambda: not panel.busy
    shoot(panel, f"{prefix}_edited")
    path = Path(os.environ["SESSION_SCRATCH"], f"{prefix}.json")
    path.unlink(missing_ok=True)

    def name_the_file() -> None:
        dialog = QApplication.activeModalWidget()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    QTimer.singleShot(500, name_the_file)
    click(panel.toolbar.widgetForAction(panel.buttons["save"]))
    yield path.exists
    form.setCurrentIndex(0)


def first_session(iface: Any, plugin: Any) -> Session:
    """Load the example, map it, inspect a bank, and reopen the result in a new project."""
    from qgis.core import QgsProcessingContext, QgsProject
    from qgis.PyQt.QtWidgets import QDockWidget

    window, project = iface.mainWindow(), QgsProject.instance()
    window.setGeometry(0, 0, 1366, 730)
    window.findChild(QDockWidget, "Browser").hide()
    plugin.actions["example"].trigger()
    yield open_dialog
    dialog, result = open_dialog(), Path(os.environ["SESSION_SCRATCH"], "banks.gpkg")
    dialog.resize(900, 640)
    yield pause(1)
    shoot_without_folders(dialog, "dialog_mapbanks")
    yield from run_dialog(dialog)
    yield from inspect(iface, plugin, project.mapLayersByName("Banks")[0], "inspector")

    plugin.actions["example"].trigger()
    yield open_dialog
    output = open_dialog().mainWidget().wrappers["OUTPUT"]
    output.setParameterValue(str(result), QgsProcessingContext())
    yield from run_dialog(open_dialog())
    iface.newProject(False)
    layer = iface.addVectorLayer(f"{result}|layername=banks", "", "ogr")
    yield lambda: not plugin.inspector.busy
    plugin.inspector.buttons["weakest"].trigger()
    yield lambda: not plugin.inspector.busy
    if layer.renderer().type() != "categorizedSymbol" or plugin.inspector.view.answer is None:
        raise RuntimeError("The reopened result has lost its colours or its banks.")


if "qgis.utils" in sys.modules and __name__ != "session":
    from qgis import utils

    play(first_session(utils.iface, utils.plugins["streambank_stability"]))
elif __name__ == "__main__":
    here = Path(__file__).resolve()
    with tempfile.TemporaryDirectory() as folder:
        target = Path(sys.argv[1]) if len(sys.argv) > 1 else here.parents[1] / "docs" / "images"
        sys.exit(launch(here, target, Path(folder)))
