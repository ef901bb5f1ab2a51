"""Every output field and note, declared once for the schemas, aliases, help and manual.

Each module here adds its own `FIELDS` and `NOTES` to the two tables.
"""

import importlib
import pkgutil

from .banks import CLASSES, PLACE_FIELDS, RESULT_FIELDS, SECTION_FIELDS, STATUSES
from .field import Field

__all__ = [
    "CLASSES",
    "FIELDS",
    "NOTES",
    "PLACE_FIELDS",
    "RESULT_FIELDS",
    "SECTION_FIELDS",
    "STATUSES",
    "Field",
]

_TOPICS = [importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)]
FIELDS: dict[str, Field] = {k: v for m in _TOPICS for k, v in getattr(m, "FIELDS", {}).items()}
NOTES: dict[str, str] = {k: v for m in _TOPICS for k, v in getattr(m, "NOTES", {}).items()}
