"""Small files of many kinds, with their right values. They lie beside the real networks."""

import io
import shlex

import pandas as pd
import pytest

from gfl_core.cli import main

COLUMNS = ["station", "unit", "first_date", "last_date", "valid_days", "maximum", "date_of_maximum"]


def test_each_case_gives_its_values_or_its_refusal(reference_data, capsys, monkeypatch):
    folder = reference_data.parent / "cases"
    if not folder.is_dir():
        pytest.skip("there is no folder of cases beside the real networks")
    monkeypatch.chdir(folder)
    expected = pd.read_csv("expected.csv", dtype=str, keep_default_na=False)
    wrong = {}
    for (name, options), rows in expected.groupby(["file", "options"]):
        status = main(["inspect", name, *shlex.split(options)])
        out, said = capsys.readouterr()
        if refusal := rows["refusal"].iloc[0]:
            right = status == 2 and refusal in said
        else:
            found = status or pd.read_csv(io.StringIO(out), dtype=str)[COLUMNS].values.tolist()
            right = found == rows[COLUMNS].values.tolist()
        if not right:
            wrong[name] = out + said
    assert len(expected) > 25
    assert not wrong, "\n".join(f"{name}: {said}" for name, said in wrong.items())
