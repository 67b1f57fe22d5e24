from gfl_core.hosting.expiry import expire_visitors
from gfl_core.workspace import deletion
from gfl_core.workspace.home import Home, new_token
from gfl_core.workspace.projects import project_ids, save_project
from tests.workspace.test_projects import age, project


def test_hosted_data_expire_after_the_last_visit_and_local_data_never():
    local, away, back = Home.of(), Home.of(new_token()), Home.of(new_token())
    for home in (local, away, back):
        save_project(home, project())
        age(home.root, 31)
    deletion.note_visit(back)
    assert expire_visitors() == 1
    assert [len(project_ids(home)) for home in (local, away, back)] == [1, 0, 1]
