"""CF netCDF station series, in all five of the convention's layouts."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd

from gfl_core.reading.grid import Cells, to_records
from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.dates import checked
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.sources import Budget, Source
from gfl_core.reading.readers.stations import in_degrees, site_list
from gfl_core.records.units import unit_named
from gfl_core.support import limits
from gfl_core.support.arrays import Bools, Dates, Floats, Ints
from gfl_core.support.messages import InputError, quoted

_HDF5 = b"\x89HDF"
_TO_MM = {"kgm-2": 1, "kg/m2": 1, "kgm-2d-1": 1, "mmd-1": 1, "mmday-1": 1, "cm": 10, "m": 1000}
_TO_MM |= dict.fromkeys(("kgm-2s-1", "kg/m2/s", "mms-1", "mm/s"), 86400)
_MEANS_WATER = re.compile("precip|rain|discharge|streamflow|water_volume_transport|runoff")
_MEANS_BAD = re.compile("bad|suspect|fail|doubt|reject|invalid|erroneous|missing|wrong")


def read_netcdf(source: Source, options: ReadOptions, budget: Budget) -> Reading | None:
    if not source.content.startswith((_HDF5, b"CDF\x01", b"CDF\x02")):
        return None
    import xarray  # Slow to import.

    try:
        if source.content.startswith(_HDF5):
            _refuse_outside_references(source)
        engine = "h5netcdf" if source.content.startswith(_HDF5) else "scipy"
        with xarray.open_dataset(
            io.BytesIO(source.content), engine=engine, decode_times=False, decode_timedelta=False
        ) as data:
            budget.spend(int(data.nbytes), source.name)
            return _read(data, source, options)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, IndexError, TypeError):
        raise InputError(
            f"{source.name}: the netCDF file is damaged, or is not a CF station series."
        ) from None


def _refuse_outside_references(source: Source) -> None:
    import h5py

    with h5py.File(io.BytesIO(source.content)) as file:

        def outside(name: str, link: object) -> bool | None:
            if not isinstance(link, h5py.HardLink):
                return True
            item = file[name]
            return (
                isinstance(item, h5py.Dataset) and bool(item.external or item.is_virtual)
            ) or None

        if file.visititems_links(outside):
            raise InputError(f"{source.name}: it refers to other files. Save it as one whole file.")


def _read(data: Any, source: Source, options: ReadOptions) -> Reading:
    time = next(
        (
            v
            for v in data.variables.values()
            if " since " in str(v.attrs.get("units")) and "bounds" in v.attrs
        ),
        None,
    )
    time = (
        time
        if time is not None
        else next(
            (v for v in data.variables.values() if " since " in str(v.attrs.get("units"))), None
        )
    )
    if time is None:
        raise InputError(f"{source.name}: it has no time axis. Supply a CF timeSeries file.")
    name = _choose_variable(data, time, source, options)
    variable = data.variables[name]
    if variable.ndim > 2:
        raise look_alike(source.name, "a grid or a profile")
    limits.CELLS.check(variable.size, source.name, "Read fewer stations or years")
    stations, count = _stations(data, variable, time)
    stamps = time
    if time.attrs.get("bounds") in data.variables:
        bounds = data.variables[time.attrs["bounds"]]
        stamps = bounds.mean(bounds.dims[-1])  # The stamp itself may mark either end of the day.
    times = stamps.set_dims(dict(variable.sizes)).transpose(*variable.dims).values.ravel()
    real = np.isfinite(times) & (stations >= 0)
    dates = _dates(times[real], time.attrs, source)
    values, unit = _in_known_unit(variable, source, options)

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
    cells = Cells(tuple(ids), stations[real], dates, values[real], lambda at: f"value {at + 1}")
    flagged = _flagged(data, variable)[real] & np.isfinite(cells.values)
    records = to_records(cells, source.name, options, {"flagged in the file": flagged})

    lon, lat = (
        _variable(
            data,
            count,
            lambda n, v, standard=standard: v.attrs.get("standard_name") == standard,
            names,
        )
        for standard, names in (("longitude", vocabulary.LON), ("latitude", vocabulary.LAT))
    )
    names = _texts(
        _variable(
            data,
            count,
            lambda n, v: v.attrs.get("standard_name") == "platform_name",
            vocabulary.NAME,
        )
    )
    lon, lat = (np.nan if v is None else v.values.ravel() for v in (lon, lat))
    sites = in_degrees(site_list(ids, names or "", lon, lat), source.name, options, known_crs=True)
    return Reading(
        source.name, f"CF netCDF, from the variable {quoted(name)}", records, unit, sites
    )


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
    }
    likely = [
        n
        for n, v in series.items()
        if n.lower() in vocabulary.VALUE
        or _MEANS_WATER.search(f"{n} {v.attrs.get('standard_name')}")
    ]
    if options.column in series:
        return options.column
    if len(likely) == 1:
        return likely[0]
    choices = {
        name: str(variable.attrs.get("long_name", name)) for name, variable in series.items()
    }
    raise Question(
        f"{source.name}: which variable holds the daily rain or flow?", "column", choices
    )


def _stations(data: Any, variable: Any, time: Any) -> tuple[Ints, int]:
    """Each value's station, or −1 for padding; and the number of stations."""
    for other in data.variables.values():
        if other.attrs.get("sample_dimension") in variable.dims:
            counts = np.nan_to_num(other.values).astype(np.int64)
            owners = np.cumsum(counts).searchsorted(np.arange(variable.size), side="right")
            return np.where(owners < len(counts), owners, -1), len(counts)
        if "instance_dimension" in other.attrs and other.dims == variable.dims:
            return np.nan_to_num(other.values, nan=-1).astype(np.int64), data.sizes[
                other.attrs["instance_dimension"]
            ]
    if variable.ndim == 1:
        return np.zeros(variable.size, dtype=np.int64), 1
    own = {
        v.dims[0]
        for n, v in data.variables.items()
        if v.ndim == 1 and ("cf_role" in v.attrs or str(n).lower() in vocabulary.LON)
    }
    across = (
        [d for d in variable.dims if d not in time.dims]
        or [d for d in variable.dims if d in own]
        or variable.dims
    )
    axis = variable.dims.index(across[0])
    return np.indices(variable.shape)[axis].ravel(), variable.shape[axis]


def _dates(times: Floats, attributes: Any, source: Source) -> Dates:
    import cftime

    calendar = str(attributes.get("calendar", "standard")).lower()
    if calendar in ("360_day", "all_leap", "366_day"):
        raise InputError(
            f"{source.name}: the days of its {calendar} calendar are not real dates. "
            "Convert it first."
        )
    codes, distinct = pd.factorize(times, sort=True)
    days = [
        stamp.strftime("%Y-%m-%d")
        for stamp in cftime.num2date(distinct, attributes["units"], calendar)
    ]
    dates = checked(
        np.array(days, dtype="datetime64[D]"),
        lambda problem, _: InputError(f"{source.name}: {problem}"),
    )
    steps = np.diff(dates).astype(int)
    if len(steps) > 1 and (steps.min() > 1 or np.mean(steps == 0) > 0.45):
        raise look_alike(
            source.name,
            "a monthly or other coarse series"
            if steps.min() > 1
            else "an hourly or other sub-daily series",
        )
    return dates[codes]


def _in_known_unit(
    variable: Any, source: Source, options: ReadOptions
) -> tuple[Floats, str | None]:
    values, stated = variable.values.ravel().astype(float), str(variable.attrs.get("units", ""))
    spelling = re.sub(r"[\s*^.]", "", stated.lower()) if not stated.startswith("0") else stated
    unit = "mm" if spelling in _TO_MM else unit_named(spelling)
    if unit is None and options.unit is None:
        raise Question(
            f"{source.name}: the unit {quoted(stated)} is not one of rain or flow. Which is it?",
            "unit",
        )
    values *= _TO_MM.get(spelling, 1)
    # Single precision and packing turn 30.3 into 30.299999; keep the digits that were meant.
    exact = variable.encoding.get("dtype") == np.float64 and spelling not in _TO_MM
    magnitude = 10.0 ** (
        5 - np.floor(np.log10(np.where(np.abs(values) > 1e-30, np.abs(values), 1)))
    )
    return values if exact else ((values * magnitude).round() / magnitude).round(10), unit


def _flagged(data: Any, variable: Any) -> Bools:
    flagged = np.zeros(variable.size, dtype=bool)
    for name in str(variable.attrs.get("ancillary_variables", "")).split():
        flags = data.variables.get(name)
        if flags is None or set(flags.dims) != set(variable.dims):
            continue
        given = np.nan_to_num(flags.transpose(*variable.dims).values.ravel()).astype(np.int64)
        bad = [
            bool(_MEANS_BAD.search(word.lower()))
            for word in str(flags.attrs.get("flag_meanings", "")).split()
        ]
        if "flag_values" in flags.attrs:
            flagged |= np.isin(given, np.atleast_1d(flags.attrs["flag_values"])[bad])
        elif "flag_masks" in flags.attrs:
            flagged |= given & int(np.atleast_1d(flags.attrs["flag_masks"])[bad].sum()) > 0
    return flagged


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
    return [text.strip(" \0") for text in texts]
