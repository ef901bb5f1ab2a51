"""Run the algorithms as users do, and read what they wrote."""

import json
import os
import runpy
import subprocess
from pathlib import Path

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

from streambank_stability.plugin.desktop.compat import plain

ROOT = Path(__file__).resolve().parents[1]


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines, self.warnings = [], []

    def pushInfo(self, message):  # noqa: N802
        self.lines.append(message)

    def pushWarning(self, message):  # noqa: N802
        self.warnings.append(message)

    def reportError(self, message, fatal=False):  # noqa: N802
        self.lines.append(message)


class Cancelling(Log):
    """Cancels once a share of the work is done."""

    def __init__(self, share=0.0):
        super().__init__()
        self.share = share

    def setProgress(self, percent):  # noqa: N802
        if percent > 100 * self.share:
            self.cancel()


class Run:
    """`run["fs"]` is a column of OUTPUT; numbers come as floats, with NaN for NULL."""

    def __init__(self, results, log, warnings, context=None):
        self.results, self.log, self.warnings = results, log, warnings
        self._context, self._columns = context or QgsProcessingContext(), None

    def layer(self, name="OUTPUT"):
        found = QgsProcessingUtils.mapLayerFromString(self.results[name], self._context, False)
        return found or QgsVectorLayer(self.results[name], name)

    def columns(self, name="OUTPUT"):
        return columns_of(self.layer(name))

    def __getitem__(self, field):
        self._columns = self._columns or self.columns()
        return self._columns[field]


def columns_of(layer):
    assert layer.isValid()
    features = list(layer.getFeatures())
    return {
        field.name(): np.array(
            [plain(feature[index]) for feature in features], float if field.isNumeric() else object
        )
        for index, field in enumerate(layer.fields())
    }


def run_algorithm(name, feedback=None, **parameters):
    """OUTPUT defaults to a memory layer. An error raises QgsProcessingException."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"streambank:{name}")
    parameters = {k: str(v) if isinstance(v, Path) else v for k, v in parameters.items()}
    if algorithm.parameterDefinition("OUTPUT"):
        parameters.setdefault("OUTPUT", "memory:")
    unknown = set(parameters) - {p.name() for p in algorithm.parameterDefinitions()}
    assert not unknown, f"{name} has no parameter {unknown}"
    context, log = QgsProcessingContext(), feedback or Log()
    context.setProject(QgsProject.instance())
    accepted, message = algorithm.checkParameterValues(parameters, context)
    if not accepted:
        raise QgsProcessingException(message)
    results, finished = algorithm.run(parameters, context, log)
    if not finished:
        assert "Traceback" not in log.lines[-1], log.lines[-1]
        raise QgsProcessingException(log.lines[-1])
    return Run(results, "\n".join(log.lines), "\n".join(log.warnings), context)


class Installed:
    """The plugin's zip, unpacked in a profile of its own."""

    def __init__(self, folder):
        package = runpy.run_path(str(ROOT / "tools" / "package.py"))
        package["install"](package["build"](folder), folder / "profiles/default/python/plugins")
        self.environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        self.environment["QGIS_CUSTOM_CONFIG_PATH"] = str(folder)
        self.call("plugins", "enable", "streambank_stability")

    def call(self, *words):
        command = [str(ROOT / "tools" / "qgis-process"), *words]
        return subprocess.run(command, capture_output=True, text=True, env=self.environment)

    def run(self, name, **parameters):
        settings = [f"{key}={value}" for key, value in parameters.items()]
        done = self.call("--json", "run", f"streambank:{name}", "--", *settings)
        if done.returncode:
            assert "Traceback" not in done.stderr, done.stderr
            raise QgsProcessingException(done.stderr + done.stdout)
        report = json.loads(done.stdout[done.stdout.index("{") :])
        log = report.get("log", {})
        info, warnings = ("\n".join(log.get(kind, [])) for kind in ("info", "warning"))
        return Run(report["results"], info, warnings)
