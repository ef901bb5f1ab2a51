"""MODFLOW 6's grid and head files, written byte by byte."""

import numpy as np


def write_grid(path, kind, **values):
    definitions, data = [], []
    for name, value in values.items():
        if isinstance(value, str):
            definitions.append(f"{name} CHARACTER NDIM 1 {len(value)}")
            data.append(value.encode())
            continue
        value = np.asarray(value)
        whole = value.dtype.kind == "i"
        shape = f"1 {value.size}" if value.ndim else f"0 # {value}"
        shape = f"2 2 {len(value)}" if name == "VERTICES" else shape
        definitions.append(f"{name} {'INTEGER' if whole else 'DOUBLE'} NDIM {shape}")
        data.append(value.astype("<i4" if whole else "<f8").tobytes())
    opening = [f"GRID {kind}", "VERSION 1", f"NTXT {len(values)}", "LENTXT 100"]
    text = [f"{line:49}\n" for line in opening] + [f"{line:99}\n" for line in definitions]
    path.write_bytes("".join(text).encode() + b"".join(data))
    return path


def write_dis(path, widths, heights, top, bottoms, idomain=None, origin=(0, 0, 0), **more):
    """`bottoms` has one value for each layer."""
    shape = len(bottoms), len(heights), len(widths)
    cells = int(np.prod(shape))
    return write_grid(
        path,
        "DIS",
        **dict(zip(("NCELLS", "NLAY", "NROW", "NCOL", "NJA"), (cells, *shape, 1))),
        **dict(zip(("XORIGIN", "YORIGIN", "ANGROT"), map(float, origin))),
        DELR=np.array(widths, float),
        DELC=np.array(heights, float),
        TOP=np.zeros(shape[1:]) + top,
        BOTM=np.zeros(shape) + np.reshape(bottoms, (-1, 1, 1)),
        IA=np.ones(cells + 1, int),
        JA=[1],
        IDOMAIN=np.ones(shape, int) if idomain is None else idomain,
        ICELLTYPE=np.ones(shape, int),
        **more,
    )


def write_heads(path, outputs, real="<f8", text="HEAD"):
    """`outputs` are pairs of a time and its heads, by layer, row and column."""
    with path.open("wb") as file:
        for step, (time, heads) in enumerate(outputs, start=1):
            for layer, values in enumerate(np.asarray(heads, real), start=1):
                file.write(np.array([step, 1], "<i4").tobytes())
                file.write(np.array([time, time], real).tobytes() + text.ljust(16).encode())
                file.write(np.array([*values.shape[::-1], layer], "<i4").tobytes())
                file.write(values.tobytes())
    return path
