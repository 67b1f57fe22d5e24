"""Opening, saving and deleting projects, for assets/project.js."""

from typing import Annotated, Any

from flask import Blueprint, current_app, request
from pydantic import Field

from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.support import limits
from gfl_core.workspace.deletion import delete_everything, delete_project, note_visit, sweep
from gfl_core.workspace.documents import Document, Project
from gfl_core.workspace.projects import Saved, load_project, project_ids, save_project

# In the server's config: a function that gives a visitor without projects their first.
FIRST_PROJECT = "TAILFUSE_FIRST_PROJECT"
routes = Blueprint("projects", __name__, url_prefix="/projects")
Token = Annotated[str, Field(pattern="^[0-9a-f]{32}$")]


class _Save(Document):
    project: Project
    revision: Token
    known: tuple[Token, ...]


@routes.get("/open")
def open_project() -> dict[str, Any]:
    """The one named or, if none is, the last changed."""
    own = home()
    note_visit(own)
    sweep(own)
    answer: dict[str, Any] = {"keptDays": limits.KEEP_DAYS.value if own.visitor else None}
    try:
        if wanted := request.args.get("project") or next(iter(project_ids(own)), None):
            answer["saved"] = as_json(load_project(own, wanted))
        elif first := current_app.config.get(FIRST_PROJECT):
            answer["saved"] = as_json(first(own))
    except InputError as error:
        answer["problem"] = str(error)
    return answer


@routes.put("/<project_id>")
def save(project_id: str) -> dict[str, Any]:
    sent = _Save.model_validate(request.json)
    saved = save_project(home(), sent.project, project_id, sent.revision, sent.known)
    note_visit(home())
    return {"id": saved.id, "name": saved.project.name}


@routes.delete("/<project_id>")
def delete(project_id: str) -> dict[str, Any]:
    if project_id == "all":
        delete_everything(home())
    else:
        delete_project(home(), project_id)
    return {}


def as_json(saved: Saved) -> dict[str, Any]:
    return {"id": saved.id, "revision": saved.revision, "project": saved.project.model_dump()}
