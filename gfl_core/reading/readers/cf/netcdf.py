"""CF netCDF station series, in all five of the convention's layouts."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.reading.grid import Cells, to_records
from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.cf.layouts import owners_of, whole
from gfl_core.reading.readers.cf.steps import Found, is_sub_daily, read_steps
from gfl_core.reading.readers.cf.times import dates_of, stamps_of, statistic_of, time_axes
from gfl_core.reading.readers.cf.values import flagged, in_known_unit, is_rate, unpacked
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.sources import Budget, File, Source, stem_of
from gfl_core.reading.readers.stations import in_degrees, site_list
from gfl_core.reading.readers.vocabulary import clean
from gfl_core.reading.steps import only_daily
from gfl_core.support import limits
from gfl_core.support.messages import InputError, Note, quoted

_HDF5 = b"\x89HDF"
_STARTS = (_HDF5, b"CDF\x01", b"CDF\x02")
LARGE_BYTES = 16 * limits.MB
_MEANS_WATER = re.compile("precip|rain|discharge|streamflow|water_volume_transport|runoff")


def read_netcdf(source: Source, options: ReadOptions, budget: Budget) -> Reading | None:
    if source.content.startswith(b"CDF\x05"):
        raise InputError(f"{source.name}: it is in the format CDF-5. Save it as netCDF-4.")
    if not source.content.startswith(_STARTS):
        return None
    with _opened(lambda: io.BytesIO(source.content), source) as data:
        return _read(data, source, options, budget)


def read_large_netcdf(file: File, options: ReadOptions, budget: Budget) -> Reading | None:
    """From the disk, so that it is never in memory whole. None for any other file."""
    try:
        if not file.path.is_file() or file.path.stat().st_size < LARGE_BYTES:
            return None
        with file.path.open("rb") as stream:
            source = Source(file.name, stem_of(file.name), stream.read(4))
    except OSError:
        return None
    if not source.content.startswith(_STARTS):
        return None
    budget.spend(0, file.name, files=1)
    with _opened(lambda: file.path, source) as data:
        return _read(data, source, options, budget)


@contextmanager
def _opened(place: Callable[[], io.BytesIO | Path], source: Source) -> Iterator[Any]:
    import xarray  # Slow to import.

    try:
        if source.content.startswith(_HDF5):
            _refuse_outside_references(place(), source)
        with xarray.open_dataset(
            place(),
            engine="h5netcdf" if source.content.startswith(_HDF5) else "scipy",
            decode_times=False,
            decode_timedelta=False,
            mask_and_scale=False,
        ) as data:
            yield data
    except InputError:
        raise
    except (OSError, ValueError, KeyError, IndexError, TypeError):
        raise InputError(
            f"{source.name}: the netCDF file is damaged, or is not a CF station series."
        ) from None


def _refuse_outside_references(place: io.BytesIO | Path, source: Source) -> None:
    import h5py

    with h5py.File(place) as file:

        def outside(name: str, link: object) -> bool | None:
            if not isinstance(link, h5py.HardLink):
                return True
            item = file[name]
            return (
                isinstance(item, h5py.Dataset) and bool(item.external or item.is_virtual)
            ) or None

        if file.visititems_links(outside):
            raise InputError(f"{source.name}: it refers to other files. Save it as one whole file.")


def _read(data: Any, source: Source, options: ReadOptions, budget: Budget) -> Reading:
    budget.check_steps(int(data.nbytes), source.name)
    if not (axes := time_axes(data)):
        raise InputError(f"{source.name}: it has no time axis. Supply a CF timeSeries file.")
    time, notes = axes[0], list[Note]()
    name = _choose_variable(data, time, source, options)
    variable = data.variables[name]
    # Such as the height of the gauge.
    spare = [d for d in variable.dims if variable.sizes[d] == 1 and d not in time.dims]
    if variable.ndim > 2:
        variable = variable.squeeze(spare[: variable.ndim - 2])
    if variable.ndim > 2:
        raise look_alike(source.name, "a grid or a profile")
    found = Found(source.name, data, variable, time, owners_of(data, variable, time))
    count = found.owners.stations
    limits.STATIONS.check(count, source.name, "Read fewer")
    ids, how = _ids(data, count, source), f"CF netCDF, from the variable {quoted(name)}"
    if is_sub_daily(found):
        budget.spend_on_steps(int(data.nbytes), source.name)
        _check_statistic(found, name, None, "step")
        reading = read_steps(found, ids, f"{how}, with times", options, notes)
    else:
        budget.spend(int(data.nbytes), source.name)
        reading = _read_days(found, ids, how, options, notes)
        notes += _check_statistic(found, name, reading.unit, "day")
    sites = _sites(data, ids, source, options)
    return replace(reading, sites=sites, notes=tuple(dict.fromkeys(notes)))


def _read_days(
    found: Found, ids: list[str], how: str, options: ReadOptions, notes: list[Note]
) -> Reading:
    source, data, variable, time, owners = found
    limits.CELLS.check(variable.size, source, "Read fewer stations or years")
    stations, stamps = owners.of(whole(variable)), stamps_of(data, time, source)
    times = stamps.set_dims(dict(variable.sizes)).transpose(*variable.dims).values.ravel()
    real = np.isfinite(times) & (stations >= 0)
    dates = dates_of(times[real], time.attrs, source, notes)
    values, unit = in_known_unit(variable, source, options)
    cells = Cells(tuple(ids), stations[real], dates, values[real], lambda at: f"value {at + 1}")
    drop = {
        "flagged in the file": flagged(data, variable, {})[real] & np.isfinite(cells.values),
        "missing-value code": np.isin(cells.values, options.missing_numbers),
    }
    records = only_daily(to_records(cells, source, options, drop), source, options)
    return Reading(source, how, records, unit)


def _ids(data: Any, count: int, source: Source) -> list[str]:
    id_variable = _variable(
        data,
        count,
        lambda n, v: v.attrs.get("cf_role") == "timeseries_id",
        vocabulary.ID + vocabulary.NAME,
    )
    ids = _texts(id_variable) or (
        [source.stem] if count == 1 else [str(n + 1) for n in range(count)]
    )
    if len(set(ids)) < len(ids):
        raise InputError(f"{source.name}: several stations have the same id. Give each its own.")
    return ids


def _sites(data: Any, ids: list[str], source: Source, options: ReadOptions) -> pd.DataFrame:
    count = len(ids)
    lon, lat = (
        _variable(
            data,
            count,
            lambda n, v, standard=standard, way=way: (
                v.attrs.get("standard_name") == standard
                or re.fullmatch(f"degrees?_?({way}|{way[0].upper()})", str(v.attrs.get("units")))
            ),
            names,
        )
        for standard, way, names in (
            ("longitude", "east", vocabulary.LON),
            ("latitude", "north", vocabulary.LAT),
        )
    )
    names = _texts(
        _variable(
            data,
            count,
            lambda n, v: v.attrs.get("standard_name") == "platform_name",
            vocabulary.NAME,
        )
    )
    lon, lat = (np.nan if v is None else unpacked(v) for v in (lon, lat))
    return in_degrees(site_list(ids, names or "", lon, lat), source.name, options, known_crs=True)


def _choose_variable(data: Any, time: Any, source: Source, options: ReadOptions) -> str:
    helpers = {time.attrs.get("bounds")}
    helpers.update(
        n
        for v in data.variables.values()
        for n in str(v.attrs.get("ancillary_variables", "")).split()
    )
    series = {
        str(name): variable
        for name, variable in data.variables.items()
        if set(time.dims) <= set(variable.dims)
        and variable.dtype.kind in "fiu"
        and name not in helpers
        and " since " not in str(variable.attrs.get("units"))
        and "instance_dimension" not in variable.attrs
        and not {"flag_values", "flag_masks"} & variable.attrs.keys()
    }
    likely = [
        n
        for n, v in series.items()
        if n.lower() in vocabulary.VALUE
        or _MEANS_WATER.search(f"{n} {v.attrs.get('standard_name')}")
    ]
    # A second word in a standard name makes it an error or a count of the quantity.
    likely = [n for n in likely if " " not in str(series[n].attrs.get("standard_name", "")).strip()]
    likely = [n for n in likely if statistic_of(series[n], time) in ("", "sum", "mean")] or likely
    if options.column in series:
        return options.column
    if len(likely) == 1:
        return likely[0]
    choices = {
        name: str(variable.attrs.get("long_name", name)) for name, variable in series.items()
    }
    raise Question(f"{source.name}: which variable holds the rain or flow?", "column", choices)


def _check_statistic(found: Found, name: str, unit: str | None, span: str) -> list[Note]:
    """The largest flow of a day is a flow all the same, but its largest rain is no total."""
    variable, statistic = found.variable, statistic_of(found.variable, found.time)
    subject = f"{found.source}: the variable {quoted(name)}"
    if statistic in ("", "sum", "mean") or (statistic == "point" and not is_rate(variable)):
        return []
    if unit in ("m3/s", "ft3/s") and statistic in ("maximum", "point"):
        return [Note("cell-method", f"its flows are each day's {statistic}, not its mean.", "info")]
    what = "the rate at one instant" if statistic == "point" else f"the {statistic}"
    raise InputError(
        f"{subject} holds {what} of each {span} (cell_methods), not its total or mean. Choose "
        "another variable or file."
    )


def _variable(data: Any, count: int, declared: Any, names: tuple[str, ...]) -> Any:
    """A variable with one entry a station: the one so declared, or one of these names."""
    fitting = {
        vocabulary.plain(str(n)): v
        for n, v in data.variables.items()
        if v.size == count and v.ndim <= 1
    }
    by_name = (fitting[name] for name in names if name in fitting)
    return next((v for n, v in fitting.items() if declared(n, v)), next(by_name, None))


def _texts(variable: Any) -> list[str]:
    values = [] if variable is None else variable.values.ravel().tolist()
    texts = (
        v.decode(errors="replace")
        if isinstance(v, bytes)
        else f"{v:.0f}"
        if isinstance(v, float)
        else str(v)
        for v in values
    )
    return [clean(text) for text in texts]
