from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gfl_core import InputError, Settings, analyse
from gfl_core.results.comparison import _regrouped, compare, differing_settings
from gfl_core.results.result import result_of
from tests.networks import network

RECORDS = network(0)
BASE = Settings(quantile=0.97, cutoff=0.5, penalty=0.2)


def links(settings):
    return set(
        result_of(RECORDS, settings).link_table()[["from", "to"]].itertuples(index=False, name=None)
    )


def test_edited_links_give_the_fit_of_the_same_edge_list():
    edits = {"cut_links": [("G12", "G11")], "add_links": [("G20", "G1")], "keep_alone": ["G5"]}
    before = links(BASE)
    assert ("G11", "G12") in before
    expected = {pair for pair in before if "G5" not in pair} - {("G11", "G12")} | {("G1", "G20")}
    assert links(replace(BASE, **edits)) == expected
    edited = analyse(RECORDS, replace(BASE, **edits)).to_frame()
    pd.testing.assert_frame_equal(
        edited, analyse(RECORDS, replace(BASE, edges=expected)).to_frame()
    )


def test_a_station_kept_alone_has_its_own_fit_under_auto_too():
    result = analyse(RECORDS, Settings(keep_alone=["G3"]))
    row = result.to_frame().iloc[3]
    assert (row["group_size"], row["shape"]) == (1, pytest.approx(row["single_shape"]))
    assert analyse(RECORDS).to_frame()["group_size"][3] > 1
    assert "links-edited" in [note.code for note in result.notes]


def test_an_edit_with_nothing_to_act_on_is_told():
    settings = replace(BASE, cut_links=[("G0", "G23")], add_links=[("G1", "G9")], leave_out=["G9"])
    assert any(
        "2 edits of links have no effect" in n.text for n in analyse(RECORDS, settings).notes
    )


@pytest.mark.parametrize(
    ("edits", "sentence"),
    [
        ({"cut_links": [("G0", "X")]}, "links of 'X' cannot be changed"),
        ({"add_links": [("G0", "G0")]}, "needs two stations"),
        ({"add_links": [("G0", "G1")], "cut_links": [("G1", "G0")]}, "both cut and added"),
        ({"add_links": [("G0", "G1")], "keep_alone": ["G1"]}, "kept alone"),
    ],
)
def test_impossible_edits_are_refused(edits, sentence):
    with pytest.raises(InputError, match=sentence):
        analyse(RECORDS, replace(BASE, **edits))


def test_a_comparison_names_the_settings_and_follows_stations_by_id():
    turned = replace(
        RECORDS,
        **{name: getattr(RECORDS, name)[::-1] for name in ("ids", "names", "lon", "lat", "values")},
    )
    other = replace(BASE, penalty=0.02, leave_out=["G2"])
    first, second = result_of(RECORDS, BASE), result_of(turned, other)
    assert differing_settings(first, second) == [
        ("Penalty λ", "0.2, set by hand", "0.02, set by hand"),
        ("Stations left out", "none", "G2"),
    ]
    a, b = (analyse(RECORDS, s).to_frame()["return_level"] for s in (BASE, other))
    change = compare(first, second).set_index("station")["change"][list(RECORDS.ids)]
    np.testing.assert_allclose(change, 100 * (b - a) / a, atol=1e-6)
    assert not compare(first, result_of(turned, BASE))["regrouped"].any()


@pytest.mark.parametrize(
    ("before", "after", "moved"),
    [
        ("111222", "222111", "......"),
        ("111222", "112222", "..x..."),
        ("111122", "111111", "....xx"),
        ("111123", "111432", "...x.."),
        ("112", "123", "xx."),
    ],
)
def test_a_station_changes_group_when_it_changes_company(before, after, moved):
    table = pd.DataFrame({"group_a": list(map(int, before)), "group_b": list(map(int, after))})
    for side in "ab":
        table[f"group_size_{side}"] = table.groupby(f"group_{side}").transform("size")
    assert "".join(".x"[flag] for flag in _regrouped(table)) == moved
