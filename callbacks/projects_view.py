"""The open project, which assets/project.js keeps saved, and the list of all."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output
from dash.exceptions import PreventUpdate

from callbacks.visitors import home
from gfl_core import InputError
from gfl_core.support import limits
from gfl_core.workspace.projects import Saved, load_project, project_ids
from layouts.projects_view import keeping, project_list


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("project", "follow"),
        Input("project-name", "value"),
        Input("report-stations", "value"),
        Input("validation-job", "data"),
        prevent_initial_call=True,
    )
    app.callback(
        Output("project-list", "children"),
        Output("keeping", "children"),
        Input("projects-changed", "data"),
        Input("tab", "value"),
        Input("data-part", "value"),
        prevent_initial_call=True,
    )(list_projects)


def list_projects(changed: dict[str, str] | None, tab: str, part: str) -> tuple[Any, str]:
    if (tab, part) != ("data", "Projects"):
        raise PreventUpdate
    own = home()
    projects: dict[str, Saved | str] = {}
    for project_id in project_ids(own):
        try:
            projects[project_id] = load_project(own, project_id)
        except InputError as error:
            projects[project_id] = str(error)
    where = keeping(own.root, limits.KEEP_DAYS.value if own.visitor else None)
    return project_list(projects, (changed or {}).get("open")), where
