"""What the Export tab's files are called."""

from gfl_core.exports.command import file_stem
from gfl_core.exports.handout import Handout


def download_stem(handout: Handout) -> str:
    stem = file_stem(handout.title)
    return stem + "_synthetic" * (handout.synthetic and "synthetic" not in stem.lower())
