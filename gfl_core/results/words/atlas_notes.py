"""What a reader should know of an atlas, and of one place in it."""

from collections.abc import Iterator

import numpy as np

from gfl_core.atlas.covariate import Covariate
from gfl_core.atlas.durations.link import FEWEST_YEARS
from gfl_core.atlas.durations.ties import Ties
from gfl_core.atlas.members import IMPLAUSIBLE_RATIO, members_of
from gfl_core.atlas.surface import Surface
from gfl_core.fitting.fit import Fit
from gfl_core.records.durations import Duration
from gfl_core.support.arrays import Floats
from gfl_core.support.messages import Note, counted, listed

METHOD = (
    "Level, spread and shape are kriged from the gauges, each by its own error and with allowance "
    "for shared storms. The curve then takes in the fused shapes, and the network's growth curve "
    "of annual maxima."
)
FAR, BEYOND, SWAPPED = "far from any gauge", "too far from any gauge", "lon and lat seem swapped"
NO_COVARIATE = "the covariate has no value here"
BEYOND_COVARIATE = "the covariate is beyond the gauges' range"
ODD_GAUGE = "the nearest gauge is unlike its neighbours"
LONG_PERIOD = "the period is far beyond the records"
SHORT_PERIOD = "the period is too short for a level"
OWN_RECORD_UNUSED = "the gauge here is not in the atlas, so its record is not used"
# By chance, one gauge in 16,000 is so many errors away from what its neighbours predict.
_SURPRISING = 4
# Against the longest record.
_LONG_PERIODS = 10


def atlas_notes(fit: Fit, surface: Surface) -> Iterator[Note]:
    fields, records = surface.fields, fit.records
    rows = fit.sample.fitted[fields.gauges.stations]
    if len(implausible := fit.sample.fitted[members_of(records, fit.sample).implausible]):
        yield Note(
            "implausible-gauges",
            f"The atlas leaves out {counted(len(implausible), 'gauge')} "
            f"({listed([records.ids[row] for row in implausible])}) whose extremes are over "
            f"{IMPLAUSIBLE_RATIO} times as large or as small as the neighbours'. Check the unit.",
        )
    if odd := [records.ids[row] for row in rows[np.abs(fields.base.surprises) > _SURPRISING]]:
        yield Note(
            "unlike-neighbours",
            f"The level is far from what the neighbours predict at {counted(len(odd), 'gauge')} "
            f"({listed(odd)}). Check place and values: a wrong gauge moves the levels around it, "
            "and widens the intervals everywhere.",
        )
    if fields.covariate:
        text = f"{covariate_verdict(fields.covariate)}."
        yield Note("covariate", text, "info" if fields.covariate.helps else "warning")
    if unlocated := len(fit.sample) - len(rows) - len(implausible):
        yield Note(
            "not-in-atlas",
            f"The atlas leaves out {counted(unlocated, 'fitted gauge')} without coordinates. Add "
            "them to the station table.",
            "info",
        )


def lacking_notes(ties: Ties) -> Iterator[Note]:
    if lacking := [str(Duration(m)) for m in ties.maxima.minutes if m not in ties.minutes]:
        yield Note(
            "durations-lacking",
            f"There are no levels of their own for {listed(lacking, 6)}: no fitted gauge has "
            f"{FEWEST_YEARS} complete years of them and of {Duration(ties.fitted_minutes)}.",
        )


def covariate_verdict(covariate: Covariate) -> str:
    change = (
        f"the squared error at hidden gauges {'falls' if covariate.gain > 0 else 'rises'} by "
        f"{100 * abs(covariate.gain):.0f} % (standard error {100 * covariate.gain_error:.0f} %)"
    )
    if covariate.helps:
        return f"{covariate.raster.name} is used: with it {change}"
    return f"{covariate.raster.name} is not used, since it shows no clear gain: with it {change}"


def describe_atlas(surface: Surface) -> dict[str, str]:
    fields, reach = surface.fields, surface.fields.reach
    return {
        "Gauges in the atlas": f"{len(reach.lon):,}",
        "Fused shapes": f"weigh {100 * surface.fused_weight:.0f} % in the shape",
        "Regional growth curve": f"weighs {100 * surface.regional_weight:.0f} %",
        "Covariate": covariate_verdict(fields.covariate) if fields.covariate else "none",
        "Reach": (
            f"flagged beyond {reach.flagged_km:g} km from a gauge, no number beyond "
            f"{reach.limit_km:g} km"
        ),
    }


def place_flags(fit: Fit, surface: Surface, lon: Floats, lat: Floats, periods: Floats) -> list[str]:
    """For each place in turn, one for each period."""
    reach, covariate = surface.fields.reach, surface.fields.covariate
    km, nearest = reach.nearest(lon, lat)
    beyond, as_lat = km > reach.limit_km, (lon + 180) % 360 - 180
    if_swapped = np.where(np.abs(as_lat) <= 90, reach.distance_km(lat, as_lat), np.inf)
    raised = {
        f"{FAR} (over {reach.flagged_km:g} km)": (km > reach.flagged_km) & ~beyond,
        f"{BEYOND} (over {reach.limit_km:g} km)": beyond,
        SWAPPED: (km > reach.flagged_km) & (if_swapped <= np.minimum(km / 2, reach.limit_km)),
        ODD_GAUGE: (np.abs(surface.fields.base.surprises[nearest]) > _SURPRISING) & ~beyond,
    }
    if covariate and covariate.helps:
        raised[NO_COVARIATE], raised[BEYOND_COVARIATE] = covariate.unusable(lon, lat) & ~beyond
    longest = _LONG_PERIODS * float(fit.sample.years.max())
    of_period = [
        [LONG_PERIOD] * (period > longest) + [SHORT_PERIOD] * (not surface.has_level(period))
        for period in periods.tolist()
    ]
    return [
        "; ".join([flag for flag in raised if raised[flag][place]] + ([] if beyond[place] else own))
        for place in range(len(lon))
        for own in of_period
    ]
