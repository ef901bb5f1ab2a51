"""A real Dask cluster on loopback, started as the manual says. Its processes have no QGIS."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time

from qgis_runs import ROOT, without


def free_address():
    """A port of this machine on which nothing listens."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


class Cluster:
    def __init__(self, folder):
        from distributed import Client

        self.folder, self.workers = folder, []
        self.path = [without(folder / "no_qgis", "qgis", "osgeo", "PyQt5"), ROOT.parent]
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(file))
        deadline = time.monotonic() + 60
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.1)
        self.address = json.loads(file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def _start(self, *words, first=()):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        path = os.pathsep.join(map(str, [*first, *self.path]))
        with (self.folder / "log").open("a") as log:
            return subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *local],
                cwd=self.folder,
                env=os.environ | {"PYTHONPATH": path},
                stdout=log,
                stderr=log,
            )

    def add_worker(self, edit=None):
        """`edit` changes the folder of a copy of the package, which this worker then runs."""
        first, known = [], set(self.client.nthreads())
        if edit:
            first = [self.folder / f"copy{len(self.workers)}"]
            shutil.copytree(ROOT / "plugin", first[0] / "streambank_stability" / "plugin")
            for name in ("__init__.py", "metadata.txt"):
                shutil.copy(ROOT / name, first[0] / "streambank_stability")
            edit(first[0] / "streambank_stability")
        words = "worker", self.address, "--nthreads", "1", "--no-nanny"
        self.workers.append(worker := self._start(*words, first=first))
        while not set(self.client.nthreads()) - known:
            assert worker.poll() is None, (self.folder / "log").read_text()
            time.sleep(0.1)
        (worker.address,) = set(self.client.nthreads()) - known
        return worker

    def kill(self, worker):
        worker.kill()
        worker.wait()
        while worker.address in self.client.nthreads():
            time.sleep(0.05)

    def close(self):
        self.client.close(timeout=1)
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()
