"""Which columns of a user's table hold the dates, the stations and the values."""

from dataclasses import dataclass, field

from gfl_core.reading.readers.tables.evidence import Column

DATE_ROLES = ("date", "year", "month", "day", "doy")


@dataclass(eq=False)
class Layout:
    """It is filled in step by step, so that what was found can be shown if a later step fails.

    Attributes:
        kind: One of the choices for the layout option.
        roles: By column. One that is absent, or "ignore", is not read.
    """

    kind: str = "long"
    roles: dict[int, str] = field(default_factory=dict)

    def all(self, role: str) -> list[int]:
        return [at for at, own in self.roles.items() if own == role]

    def one(self, role: str) -> int | None:
        return next(iter(self.all(role)), None)

    @property
    def when(self) -> list[int]:
        """The columns of the date, in the order of DATE_ROLES."""
        return [at for role in DATE_ROLES for at in self.all(role)]

    @property
    def clock(self) -> list[int]:
        """The columns of the time of day, unless it stands with the date."""
        return self.all("time") + self.all("minute")

    @property
    def keys(self) -> list[int]:
        """The columns that tell one station's rows apart."""
        return self.when + self.clock + self.all("duration")

    def free(self, columns: list[Column]) -> list[Column]:
        return [column for column in columns if column.at not in self.roles]
