"""A scene as a skeleton and its long lists, so that only those that changed are sent."""

import hashlib
from collections.abc import Collection
from typing import Any

import numpy as np
import orjson

_LONG = 20


def in_parts(scene: dict[str, Any], have: Collection[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Each long list becomes {"part": its digest}. assets/map.js puts them together again."""
    parts = {}

    def skeleton(piece: Any) -> Any:
        if isinstance(piece, dict):
            return {key: skeleton(value) for key, value in piece.items()}
        if not isinstance(piece, list | np.ndarray):
            return piece
        if isinstance(piece, list) and piece and isinstance(piece[-1], dict):
            return [skeleton(each) for each in piece]
        if len(piece) < _LONG:
            return piece
        content = orjson.dumps(piece, option=orjson.OPT_SERIALIZE_NUMPY)
        digest = hashlib.blake2b(content, digest_size=12).hexdigest()
        if digest not in have:
            parts[digest] = orjson.Fragment(content)
        return {"part": digest}

    return skeleton(scene), parts
