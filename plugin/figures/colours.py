"""The colours of maps and figures. The classes differ in lightness too, and in every kind of
colour blindness."""

CLASS_COLOURS = {"unstable": "#b2182b", "marginal": "#f2b01e", "stable": "#2b7bba"}
PROBABILITY_COLOURS = ("#67001f", "#d6302b", "#f2b01e", "#92c5de", "#2b7bba")
NO_RESULT = "#9a9a9a"
TOE, CREST = "#0072b2", "#d55e00"
STREAM, WATER_TABLE = "#a6d4f2", "#0072b2"
SOILS = ("#e6d7b8", "#cdb894", "#b8a88a", "#d9c9a3", "#a89f91", "#c7b299")
