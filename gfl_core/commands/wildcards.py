"""Patterns such as data/*.csv, which cmd and PowerShell pass on as they are."""

import argparse
import glob
import os
from pathlib import Path
from typing import Any


class MatchingFiles(argparse.Action):
    def __call__(self, _parser: Any, options: Any, words: Any, _flag: Any = None) -> None:
        setattr(options, self.dest, [path for word in words for path in _matches(str(word))])


def _matches(word: str) -> list[Path]:
    """With no match the word stays, so that the reader names it in its refusal."""
    if os.path.lexists(word):
        return [Path(word)]
    # On Windows only * and ? are wildcards, and brackets are common in names.
    return [Path(name) for name in sorted(glob.glob(word.replace("[", "[[]"))) or [word]]
