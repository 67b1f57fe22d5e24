"""The colours that screen and paper share."""

INK = "#1f2a37"
MUTED = "#5b6675"
ACCENT = "#0b6e8a"
FRAME = "#c9d0d8"
DOUBTFUL = "#d00000"
LAND, WATER, COAST = "#fbfaf7", "#e4eaee", "#a9b3bd"
RIVER, STATE_BORDER = "#bcd3e2", "#cfd3d8"
