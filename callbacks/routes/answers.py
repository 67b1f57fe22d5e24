"""JSON that may hold arrays and Dash components."""

from typing import Any

import orjson
from flask import Response


def json_answer(answer: dict[str, Any]) -> Response:
    content = orjson.dumps(answer, lambda part: part.to_plotly_json(), orjson.OPT_SERIALIZE_NUMPY)
    return Response(content, mimetype="application/json")
