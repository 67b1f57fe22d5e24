"""A fingerprint of the code behind a module, for what is made from it and kept on disk."""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

# Parsing would delay every start, and a name too many does no harm. Ruff forbids relative imports.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_NAME = re.compile(r"[\w.]+")


@cache
def source_digest(module: str) -> str:
    """Changes with the module's text, and with that of all that it imports of its own package."""
    package = module.partition(".")[0]
    root = Path(sys.modules[package].__path__[0]).parent
    digests: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in digests and name.partition(".")[0] == package:
            digests[name], imported = _read(root.joinpath(*name.split(".")))
            waiting += imported
    return hashlib.sha256(b"".join(digests[name] for name in sorted(digests))).hexdigest()[:16]


@cache
def _read(stem: Path) -> tuple[bytes, list[str]]:
    """Once a process, so that it stays true to the code that was loaded. Not all are modules."""
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    if not path.is_file():
        return b"", []
    source, imported = path.read_bytes(), []
    for origin, names in _IMPORT.findall(source.decode()):
        imported += [origin, *(f"{origin}.{name}".lstrip(".") for name in _NAME.findall(names))]
    return hashlib.sha256(source).digest(), imported
