"""What columns are called, after `plain` has removed case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache, partial

DATE = (
    "date",
    "datetime",
    "datum",
    "fecha",
    "data",
    "tanggal",
    "дата",
    "timestamp",
    "yyyymmdd",
    "日付",
    "年月日",
)
YEAR = (
    "year",
    "yr",
    "yyyy",
    "jahr",
    "annee",
    "ano",
    "anno",
    "anos",
    "agno",
    "tahun",
    "rok",
    "год",
    "jaar",
    "年",
)
MONTH = (
    "month",
    "mon",
    "mo",
    "monat",
    "mois",
    "mes",
    "meses",
    "mese",
    "bulan",
    "месяц",
    "maand",
    "月",
)
DAY = ("day", "dy", "dd", "tag", "jour", "dia", "giorno", "день", "dag", "日")
DAY_OF_YEAR = ("doy", "dayofyear", "yday", "julianday")
INDEX = ("index", "indexlevel0", "unnamed0")
CLOCK = ("hour", "hr", "hh", "time", "stunde", "heure", "minute")
HOUR = (
    *("time", "hour", "hr", "hh", "h", "hhmm", "timeutc", "hourutc", "hourending", "hrmn"),
    *("uhrzeit", "zeit", "stunde", "heure", "hora", "ora", "uur", "tijd", "時", "時刻"),
)
MINUTE = ("minute", "minutes", "min", "mi", "mn", "minuto", "minuut", "分")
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
NAME = (
    "name",
    "stationname",
    "stationsname",
    "sitename",
    "gaugename",
    "nom",
    "nombre",
    "nome",
    "nama",
    "naam",
)
LON = (
    "lon",
    "longitude",
    "long",
    "lng",
    "lange",
    "laenge",
    "longitud",
    "longitudine",
    "lengtegraad",
    "bujur",
    "долгота",
)
LAT = ("lat", "latitude", "breite", "latitud", "latitudine", "breedtegraad", "lintang", "широта")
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
RECORD_YEARS = (
    *("recordyears", "yearsofrecord", "recordlength", "recordlengthyears", "years", "nyears"),
    *("yearsobserved", "jahre", "beobachtungsjahre", "annees"),
)
VARIABLE = ("variable", "element", "parameter")
UNIT = ("unit", "units", "einheit", "unite", "unidad", "unidade")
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
# Such a column beside the stations would be fitted as one.
SUMMARY = ("total", "sum", "mean", "average", "max", "maximum", "min", "minimum", "count", "summe")


@lru_cache(maxsize=2**15)
def plain(title: str) -> str:
    """'Station ID', 'station_id' and 'Station ID (text)' all become 'stationid'."""
    title = re.sub(r"(?<=.)\s*[(\[](?!\d+[)\]]).*[)\]]\s*$", "", title)
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", title).casefold())


# The patterns below are matched against each of a title's `words`.
_STATION = re.compile(
    r"sta[ct]ions?\w*|stn|stat?id|sites?|ga?uges?|gage|location|esta[cç](ion|ao|io)\w*|stazion\w*"
    r"|stasiun|post(e|o|os)|pegel\w*|messstelle\w*|\w*(station|stelle)(id|nr|nummer|code)?"
)
_CODE = re.compile(r"id|ids|code|cod|codigo|codice|kode?|no|nr|num|number|nummer|numero|wmo|key")
_PARAMETER = re.compile(
    r"param\w*|variab\w*|var|element\w*|statistic\w*|datatype|quantity|grandeur"
)
_FLAG = re.compile(
    r"\w?flags?|q[cn]|qual\w*|status|approval|remarks?|comments?|notes?|sym|symbol|grade|cd"
    r"|validat\w*|consist\w*|calidad|attributes?"
)
_WATER = re.compile(
    r"pr[ae]cip\w*|prcp|prectot\w*|ppt|rain(fall)?|\w*niederschlag\w*|neerslag|nedb\w+|chuvas?"
    r"|lluvias?|pluie|pioggia|hujan|opady?|осадки|降水量|(stream)?flows?|discharge|runoff"
    r"|\w*(ab|durch)fluss|debit|caudal|vazao|portata|afvoer"
)
_FLOW = re.compile(r"(stream)?flows?|discharge|runoff|\w*fluss|debit|caudal|vazao|portata|afvoer")
_OTHER_WEATHER = re.compile(
    r"t(max|min|mean|avg|med|moy|2m)|temp|\w*temperat\w*|snow(fall)?|wind(speed|dir\w*|gusts?)?|pet"
    r"|evapo\w*|humidity|humedad|umidade|\w*feuchte|pressure|\w+druck|radia[ct]\w*|wasserstand"
)
# These are also parts of places' names.
_MAYBE_WEATHER = re.compile(
    r"viento|vento|pressao|presion|sunshine|level|stage|nivel|hours|duration|probability|sediment"
)
_STATISTIC = re.compile(r"sum|total|daily|mean|max|min|amount|value|rate|intensity|days")
_GENERAL = re.compile(r"\w*(mittel|mess|tages)wert|tagessumme|valore|nilai")


@lru_cache(maxsize=2**15)
def words(title: str) -> tuple[str, ...]:
    """'CodigoEstación' and 'codigo_estacion' both become ('codigo', 'estacion')."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    parted = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", bare)
    return tuple(re.findall(r"[^\W_]+", parted.casefold()))


def _mentions(pattern: re.Pattern[str], title: str) -> bool:
    return any(
        pattern.fullmatch(word) or pattern.fullmatch(word.rstrip("0123456789"))
        for word in words(title)
    )


mentions_station = partial(_mentions, _STATION)
mentions_code = partial(_mentions, _CODE)
mentions_parameter = partial(_mentions, _PARAMETER)
mentions_flag = partial(_mentions, _FLAG)
mentions_water = partial(_mentions, _WATER)
mentions_statistic = partial(_mentions, _STATISTIC)
mentions_values = partial(_mentions, _GENERAL)
# 'tmax' and 'Max Temp (C)', but not the town of Templin.
may_be_weather = partial(_mentions, _MAYBE_WEATHER)
is_other_weather = partial(_mentions, _OTHER_WEATHER)


def mentions_rain(title: str) -> bool:
    return mentions_water(title) and not _mentions(_FLOW, title)


def water_words(title: str) -> frozenset[str]:
    stems = (word.rstrip("0123456789") for word in words(title))
    return frozenset(filter(_WATER.fullmatch, stems))


def clean(text: str) -> str:
    """Trimmed, and without what cannot be seen, so that ids which look alike are alike."""
    if text.isascii() and text.isprintable():
        return text.strip()
    seen = (c for c in unicodedata.normalize("NFC", text) if unicodedata.category(c) != "Cf")
    return "".join(" " if c.isspace() or c < " " else c for c in seen).strip()
