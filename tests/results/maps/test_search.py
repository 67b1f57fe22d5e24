from dataclasses import replace

import numpy as np
import pytest

from gfl_core import InputError
from gfl_core.records.places import Places
from gfl_core.results.maps.search import search
from tests.networks import network, records_of

SWABIA = network(0, days=10)
SITES = Places(("Dam Süd",), np.array([9.0]), np.array([48.0]))


def found(text, records=SWABIA):
    return [match.name for match in search(text, records, SITES)]


@pytest.mark.parametrize(
    "text",
    [
        *("48.78, 9.18", "48.78,9.18", "(48.78 9.18)", "48,78; 9,18", "48,78 9,18", "9.18, 48.78"),
        *("48.78N 9.18E", "9.18e 48.78n", "N48.78 E9.18", "48°46'48\"N, 9°10'48\"E"),
        *("48 46 48 9 10 48", "48.78° N, 9.18° E"),
    ],
)
def test_coordinates_are_offered_in_the_order_that_lies_near_the_network(text):
    first = search(text, SWABIA, SITES)[0]
    assert first.name == "48.78° N, 9.18° E"
    assert (first.lon, first.lat) == pytest.approx((9.18, 48.78))


def test_the_other_order_is_offered_too_unless_letters_or_ranges_rule_it_out():
    both = search("9.18, 48.78", SWABIA, SITES)
    assert [match.detail for match in both] == ["Longitude first", "Latitude first"]
    assert found("9.18N 48.78E") == ["9.18° N, 48.78° E"]
    assert found("-105.3 40") == found("40, 254.7") == ["40° N, 105.3° W"]


@pytest.mark.parametrize("text", ["95, 100", "48N 9N", "10 400"])
def test_impossible_coordinates_are_explained(text):
    with pytest.raises(InputError, match="latitude up to 90°"):
        found(text)


def test_towns_near_the_network_come_before_larger_namesakes():
    texas = replace(SWABIA, lon=SWABIA.lon - 105, lat=SWABIA.lat - 14.5)
    assert search("Paris", texas, SITES)[0].detail == "Texas, United States"
    assert search("Paris", SWABIA, SITES)[0].detail == "France"


def test_gauges_and_sites_are_found_regardless_of_accents_whole_names_first():
    records = replace(SWABIA, names=("München-Stadt", *SWABIA.names[1:]))
    assert found("gauge 2")[:2] == ["Gauge 2 · G2", "Gauge 20 · G20"]
    assert found("G7") == found("Gauge 7 · G7") == ["Gauge 7 · G7"]
    assert found("muenchen", records)[:2] == ["Munich", "München-Stadt · G0"]
    assert found("dam sud") == found("DAM SUED") == ["Dam Süd"]


def test_a_network_without_coordinates_can_be_searched():
    records = records_of([[1.0], [2.0]])
    assert search("g1", records, SITES)[0].station == "G1"
    assert found("Munich", records)[0] == "Munich"
    assert found("48.78, 9.18", records)[0] == "48.78° N, 9.18° E"
