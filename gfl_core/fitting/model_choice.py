"""Peaks or maxima: which model the records and settings ask for, and what each refuses."""

from gfl_core.records.model import KINDS, Records
from gfl_core.settings import MODELS, Settings, flag_of, settings_of_model
from gfl_core.support.messages import InputError

_DEFAULTS = Settings()


def model_of(records: Records, settings: Settings) -> str:
    """A setting of the other model is refused, since it would be ignored unseen."""
    model = settings.model or ("maxima" if records.kind == "maxima" else "peaks")
    if records.kind not in ("daily", model):
        raise InputError(
            f"These records are {KINDS[records.kind]}, which give no {MODELS[model].lower()}. "
            f"Choose the model {records.kind}, or supply daily records."
        )
    other = "peaks" if model == "maxima" else "maxima"
    for name in settings_of_model(other):
        if getattr(settings, name) not in (getattr(_DEFAULTS, name), "auto"):
            raise InputError(
                f"{flag_of(name)} is for {MODELS[other].lower()}, and the model is "
                f"{MODELS[model].lower()}. Leave it out"
                + f", or choose the model {other}" * (records.kind == "daily")
                + "."
            )
    if records.kind == "maxima" and settings.chi_level != _DEFAULTS.chi_level:
        raise InputError("The level u of χ is for daily values, and these are annual maxima.")
    return model
