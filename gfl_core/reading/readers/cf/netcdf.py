"""CF netCDF station series, in all five of the convention's layouts."""

import io
import re
from typing import Any

import numpy as np

from gfl_core.reading.grid import Cells, to_records
from gfl_core.reading.options import Question, ReadOptions
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.cf.times import dates_of, stamps_of, statistic_of, time_axes
from gfl_core.reading.readers.cf.values import flagged, in_known_unit, is_rate, unpacked
from gfl_core.reading.readers.outcome import Reading, look_alike
from gfl_core.reading.readers.sources import Budget, Source
from gfl_core.reading.readers.stations import in_degrees, site_list
from gfl_core.reading.readers.vocabulary import clean
from gfl_core.reading.steps import only_daily
from gfl_core.support import limits
from gfl_core.support.arrays import Ints
from gfl_core.support.messages import InputError, Note, quoted

_HDF5 = b"\x89HDF"
_MEANS_WATER = re.compile("precip|rain|discharge|streamflow|water_volume_transport|runoff")


def read_netcdf(source: Source, options: ReadOptions, budget: Budget) -> Reading | None:
    if source.content.startswith(b"CDF\x05"):
        raise InputError(f"{source.name}: it is in the format CDF-5. Save it as netCDF-4.")
    if not source.content.startswith((_HDF5, b"CDF\x01", b"CDF\x02")):
        return None
    import xarray  # Slow to import.

    try:
        if source.content.startswith(_HDF5):
            _refuse_outside_references(source)
        engine = "h5netcdf" if source.content.startswith(_HDF5) else "scipy"
        with xarray.open_dataset(
            io.BytesIO(source.content),
            engine=engine,
            decode_times=False,
            decode_timedelta=False,
            mask_and_scale=False,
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
    limits.CELLS.check(variable.size, source.name, "Read fewer stations or years")
    stations, count = _stations(data, variable, time)
    stamps = stamps_of(data, time, source.name)
    times = stamps.set_dims(dict(variable.sizes)).transpose(*variable.dims).values.ravel()
    real = np.isfinite(times) & (stations >= 0)
    dates = dates_of(times[real], time.attrs, source.name, notes)
    values, unit = in_known_unit(variable, source.name, options)
    notes += _check_statistic(
        variable, statistic_of(variable, time), unit, f"{source.name}: the variable {quoted(name)}"
    )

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
    drop = {
        "flagged in the file": flagged(data, variable)[real] & np.isfinite(cells.values),
        "missing-value code": np.isin(cells.values, options.missing_numbers),
    }
    records = only_daily(to_records(cells, source.name, options, drop), source.name, options)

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
    sites = in_degrees(site_list(ids, names or "", lon, lat), source.name, options, known_crs=True)
    return Reading(
        source.name,
        f"CF netCDF, from the variable {quoted(name)}",
        records,
        unit,
        sites,
        notes=tuple(notes),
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
    raise Question(
        f"{source.name}: which variable holds the daily rain or flow?", "column", choices
    )


def _check_statistic(variable: Any, statistic: str, unit: str | None, subject: str) -> list[Note]:
    """The largest flow of a day is a flow all the same, but its largest rain is no total."""
    if statistic in ("", "sum", "mean") or (statistic == "point" and not is_rate(variable)):
        return []
    if unit in ("m3/s", "ft3/s") and statistic in ("maximum", "point"):
        return [Note("cell-method", f"its flows are each day's {statistic}, not its mean.", "info")]
    what = "the rate at one instant" if statistic == "point" else f"the {statistic}"
    raise InputError(
        f"{subject} holds {what} of each day (cell_methods), not its total or mean. Choose another "
        "variable or file."
    )


def _stations(data: Any, variable: Any, time: Any) -> tuple[Ints, int]:
    """Each value's station, or −1 for padding; and the number of stations."""
    for other in data.variables.values():
        if other.attrs.get("sample_dimension") in variable.dims:
            counts = np.nan_to_num(unpacked(other)).astype(np.int64)
            owners = np.cumsum(counts).searchsorted(np.arange(variable.size), side="right")
            return np.where(owners < len(counts), owners, -1), len(counts)
        if "instance_dimension" in other.attrs and other.dims == variable.dims:
            return np.nan_to_num(unpacked(other), nan=-1).astype(np.int64), data.sizes[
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
