import pytest

from gfl_core.records.towns import nearest_town, towns_named, towns_within


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *((text, "Munich") for text in ("München", "Munchen", "MUENCHEN", "munich", "Münch")),
        *((text, "Köln") for text in ("Cologne", "koeln", "Ko\u0308ln")),
        ("saint etienne", "Saint-Étienne"),
        ("Lodz", "Łódź"),
        ("Tromso", "Tromsø"),
        ("東京", "Tokyo"),
        ("Москва", "Moscow"),
    ],
)
def test_a_town_is_found_by_any_spelling(text, name):
    found = towns_named(text)
    assert found[found["begun"]]["name"].iloc[0] == name


def test_a_region_after_a_comma_tells_namesakes_apart():
    assert towns_named("Paris, tex")["region"].tolist() == ["Texas, United States"]
    assert towns_named("Orlando FL")["region"].tolist() == ["Florida, United States"]


@pytest.mark.parametrize("text", ["", " ", "(", ".*", "|", "qqqqzz"])
def test_punctuation_and_nonsense_find_nothing(text):
    assert towns_named(text).empty


def test_a_view_across_the_date_line_has_the_towns_of_both_sides_largest_first():
    towns = towns_within(175, -23, 190, -12).set_index("name")
    assert towns["lon"]["Suva"] == pytest.approx(178.4, abs=0.1)
    assert towns["lon"]["Apia"] == pytest.approx(188.2, abs=0.1)
    assert towns["population"].is_monotonic_decreasing


def test_the_nearest_town_comes_with_distance_and_direction():
    assert str(nearest_town(9.177, 48.782)) == "In Stuttgart, Germany"
    assert str(nearest_town(133.88, -24.2)) == "56 km south of Alice Springs, Australia"
    assert nearest_town(-179.9, -16.43)[::3] == ("Labasa", "east")
