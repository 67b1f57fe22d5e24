"""A random network, written in a random layout and dialect."""

import numpy as np
import pandas as pd

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
DATE_SPELLINGS = ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%d %b %Y", "%Y-%m-%d 09:00"]


def random_table(random):
    """Its text, and its values: a column a station. A yearbook's station is named "table"."""

    def pick(*choices):
        return choices[random.integers(len(choices))]

    layout = pick("wide", "long", "long", "monthly", "yearbook")
    ids = pick(["A1", "B2", "C3"], ["Río Alto", "São José"], ["0012301", "0012302", "0045"])
    ids = ["table"] if layout == "yearbook" else ids
    year = int(random.integers(1890, 2020))
    days = pd.date_range(f"{year}-01-01", f"{year + pick(0, 1)}-12-31")
    shape = len(days), len(ids)
    rain = (random.gamma(0.7, 9, shape) * (random.random(shape) < 0.4)).round(1)
    rain[random.random(shape) < pick(0, 0.03)] = np.nan
    truth = pd.DataFrame(rain, days, ids)

    separator = pick(",", ";", "\t", "|")
    mark, gap = pick(".", "." if separator == "," else ","), pick("", "NA", "-9999", "-99.9")
    cells = truth.map(lambda v: gap if np.isnan(v) else f"{v:.1f}").map(
        lambda text: text.replace(".", mark)
    )
    spelling = pick(*DATE_SPELLINGS)
    when, parts = pick(
        ([pick("date", "Fecha", "when")], lambda day: [day.strftime(spelling)]),
        (pick(["year", "month", "day"], ["Año", "Mes", "Día"]), lambda d: [d.year, d.month, d.day]),
    )
    station = pick("station", "codigo", "Pos")
    if layout == "wide":
        rows = [[*when, *ids]]
        rows += [[*parts(day), *own] for day, own in zip(days, cells.values, strict=True)]
    elif layout == "long":
        rows = [[station, *when, pick("rain", "Lluvia (mm)", "hujan")]]
        rows += [[name, *parts(day), own] for name in ids for day, own in cells[name].items()]
    elif layout == "monthly":
        rows = [[station, "year", "month", *(f"d{day}" for day in range(1, 32))]]
        for name in ids:
            for month, own in cells[name].groupby([days.year, days.month]):
                rows.append([name, *month, *own, *[gap] * (31 - len(own))])
    else:
        rows = []
        for year, own in cells["table"].groupby(days.year):
            by_day = {(day.month, day.day): cell for day, cell in own.items()}
            rows += [["Year", year], ["Day", *MONTHS]]
            rows += [[d, *(by_day.get((m, d), "") for m in range(1, 13))] for d in range(1, 32)]

    quote, ending = pick("", "", '"'), pick("", "", separator) + pick("\n", "\r\n")
    lines = [separator.join(f"{quote}{cell}{quote}" for cell in row) + ending for row in rows]
    above = pick("", "", "\ufeff", "Daily rain of the upper basin\n\n", "# Provisional data\n")
    return above + "".join(lines), truth
