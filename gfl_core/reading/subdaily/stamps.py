"""Whether a stamp is the start or the end of its step. That moves no rain, but for its day."""

from collections.abc import Mapping, Sequence

from gfl_core.reading.subdaily.series import Series
from gfl_core.records.windows import DAY_MINUTES
from gfl_core.support.messages import Note

_OTHERWISE = "The stamps option changes that."
_SHOWN = "The times of {{}} are read as each step's {}, which gives whole days. "
_NOTES = {
    "start": _SHOWN.format("start") + _OTHERWISE,
    "end": _SHOWN.format("end") + _OTHERWISE,
    None: f"The times of {{}} are assumed to be each step's end. {_OTHERWISE}",
}


def conventions(gauges: Mapping[str, Sequence[Series]]) -> dict[str, tuple[str, Note]]:
    """For the pieces that do not say. A gauge goes by the others in its files if they agree."""
    shown = {station: _shown(pieces) for station, pieces in gauges.items()}
    by_file: dict[str, set[str | None]] = {}
    for station, pieces in gauges.items():
        for piece in pieces:
            by_file.setdefault(piece.source, set()).add(shown[station])
    settled = {}
    for station, pieces in gauges.items():
        around = {each for piece in pieces for each in by_file[piece.source]} - {None}
        found = around.pop() if len(around) == 1 else shown[station]
        settled[station] = found or "end", Note("stamps", _NOTES[found], "info")
    return settled


def _shown(pieces: Sequence[Series]) -> str | None:
    own = [piece for piece in pieces if not piece.has_lengths]
    if len(stated := {piece.options.stamps for piece in own} - {None}) == 1:
        return stated.pop()
    if not own:
        return None
    earliest, latest = min(own, key=lambda p: p.first), max(own, key=lambda p: p.last)
    first = (earliest.first + (earliest.offset or 0)) % DAY_MINUTES
    before, last = (stamp + (latest.offset or 0) for stamp in latest.last)
    if last - before >= DAY_MINUTES:
        return None
    if first == 0 and last % DAY_MINUTES and (2 * last - before) % DAY_MINUTES == 0:
        return "start"
    return "end" if first == earliest.usual_gap and last % DAY_MINUTES == 0 else None
