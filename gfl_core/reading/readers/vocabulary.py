"""What columns are called, after `plain` has removed case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

DATE = ("date", "datetime", "datum", "fecha", "data", "timestamp", "yyyymmdd", "日付", "年月日")
YEAR = ("year", "yr", "yyyy", "jahr", "annee", "ano", "anno", "jaar", "年")
MONTH = ("month", "mon", "mo", "monat", "mois", "mes", "mese", "maand", "月")
DAY = ("day", "dy", "dd", "tag", "jour", "dia", "giorno", "dag", "日")
DAY_OF_YEAR = ("doy", "dayofyear", "yday", "julianday")
INDEX = ("index", "indexlevel0", "unnamed0")
CLOCK = ("hour", "hr", "hh", "time", "stunde", "heure", "minute")
ID = (
    "station",
    "stationid",
    "stationsid",
    "stationno",
    "stationnumber",
    "stationcode",
    "stn",
    "id",
    "site",
    "siteid",
    "siteno",
    "gauge",
    "gaugeid",
    "gaugeno",
    "location",
    "estacion",
    "poste",
    "gage",
)
NAME = ("name", "stationname", "stationsname", "sitename", "gaugename", "nom", "nombre")
LON = ("lon", "longitude", "long", "lng", "lange", "laenge", "longitud")
LAT = ("lat", "latitude", "breite", "latitud")
X = ("x", "easting", "east", "rechtswert", "utmx", "xcoord")
Y = ("y", "northing", "north", "hochwert", "utmy", "ycoord")
VALUE = (
    *(
        "value",
        "values",
        "wert",
        "valeur",
        "valor",
        "amount",
        "depth",
        "rain",
        "rainfall",
        "dailyrainfall",
    ),
    *(
        "precipitation",
        "precip",
        "prcp",
        "prec",
        "p",
        "qobs",
        "ppt",
        "pr",
        "rr",
        "niederschlag",
        "regen",
        "pluie",
        "lluvia",
    ),
    *(
        "降水量",
        "flow",
        "discharge",
        "streamflow",
        "runoff",
        "q",
        "abfluss",
        "debit",
        "caudal",
        "mm",
        "inches",
    ),
)
VARIABLE = ("variable", "element", "parameter")
UNIT = ("unit", "units")
REMARK = (
    "flag",
    "flags",
    "quality",
    "qc",
    "qflag",
    "remark",
    "remarks",
    "code",
    "comment",
    "comments",
    "note",
    "notes",
)
NEVER_VALUES = (
    *YEAR, *MONTH, *DAY, *CLOCK, *NAME, *LON, *LAT, *VARIABLE, *UNIT, *REMARK,
    *(*DAY_OF_YEAR, *INDEX, "weekday", "wateryear", "elevation", "altitude", "alt"),
)  # fmt: skip
OTHER_WEATHER = (
    "tmax",
    "tmin",
    "tmean",
    "tavg",
    "temp",
    "temperature",
    "snow",
    "wind",
    "pet",
    "humidity",
)
# Such a column beside the stations would be fitted as one.
SUMMARY = ("total", "sum", "mean", "average", "max", "maximum", "min", "minimum", "count", "summe")


@lru_cache(maxsize=2**15)
def plain(title: str) -> str:
    """'Station ID', 'station_id' and 'Station ID (text)' all become 'stationid'."""
    title = re.sub(r"(?<=.)\s*[(\[](?!\d+[)\]]).*[)\]]\s*$", "", title)
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", title).casefold())


def is_other_weather(title: str) -> bool:
    """'tmax' and 'Max Temp (C)', but not the town of Templin."""
    return plain(title) in OTHER_WEATHER or not set(re.split(r"[\W_]+", title.lower())).isdisjoint(
        OTHER_WEATHER
    )


def mentions_water(title: str) -> bool:
    return (
        re.search(
            r"(?i)precip|niederschlag|abfluss|discharge|(?<![a-z])(rain(fall)?|flow)(?![a-z])",
            title,
        )
        is not None
    )
