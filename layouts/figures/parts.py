"""A figure as a skeleton and its long lists, so that only those that changed are sent."""

import hashlib
from collections.abc import Collection
from typing import Any

import orjson

from layouts.figures.style import Figure

_LONG = 20


def in_parts(figure: Figure, have: Collection[str]) -> tuple[Figure, dict[str, Any]]:
    """Each long list becomes {"part": its digest}. assets/map.js puts them together again."""
    parts = {}

    def skeleton(piece: Any) -> Any:
        if isinstance(piece, dict):
            return {key: skeleton(value) for key, value in piece.items()}
        if not isinstance(piece, list) or len(piece) < _LONG:
            return piece
        content = orjson.dumps(piece)
        digest = hashlib.blake2b(content, digest_size=12).hexdigest()
        if digest not in have:
            parts[digest] = orjson.Fragment(content)
        return {"part": digest}

    return {**figure, "data": [skeleton(trace) for trace in figure["data"]]}, parts
