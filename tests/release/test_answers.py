"""Programs written against release 0.1.0 get its answers."""

import pytest

from tests.release import cases
from tests.release.kept import ANSWERS, assert_holds


@pytest.mark.slow
@pytest.mark.parametrize("command", ANSWERS["commands"])
def test_a_command_answers_as_it_did(kept, command):
    assert_holds(ANSWERS["commands"][command], cases.run(command))


@pytest.mark.parametrize("command", ANSWERS["flags"])
def test_no_flag_is_gone(command):
    assert set(ANSWERS["flags"][command]) <= set(cases.flags(command))


def test_every_flag_has_a_kept_answer():
    tried = {word for command in ANSWERS["commands"] for word in command.split()}
    flags = {flag for own in ANSWERS["flags"].values() for flag in own}
    assert flags - tried == {"--help", "--version", "--host", "--port"}


def test_python_answers_as_it_did(kept):
    assert_holds(ANSWERS["python"], cases.python_answers())


@pytest.mark.parametrize("name", ANSWERS["signatures"])
def test_a_public_name_takes_the_arguments_that_it_took(name):
    before, now = ANSWERS["signatures"][name], cases.signatures()[name]
    positional = [each for each in before if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional
    assert [each for each in before if each not in now] == []
    assert not [each for each in now if each not in before and "empty" in each[2]]


@pytest.mark.parametrize(
    "found",
    [
        {"columns": ["b", "a"], "a": [1.0]},
        {"columns": ["a"], "a": [1.00001]},
        {"columns": ["a"], "a": [None]},
        {"columns": ["a"], "a": []},
        {"columns": ["a"]},
    ],
)
def test_a_moved_column_or_a_changed_number_is_noticed(found):
    assert_holds({"columns": ["a"], "a": [1.0]}, {"columns": ["a", "b"], "a": [1.0], "b": [2]})
    with pytest.raises(AssertionError):
        assert_holds({"columns": ["a"], "a": [1.0]}, found)
