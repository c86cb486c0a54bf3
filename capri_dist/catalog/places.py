"""Member states and the two EU trade blocks. Regions and other blocks come with a data set."""

STATES = {
    "AT": "Austria",
    "BE": "Belgium",
    "BG": "Bulgaria",
    "CY": "Cyprus",
    "CZ": "Czechia",
    "DE": "Germany",
    "DK": "Denmark",
    "EE": "Estonia",
    "EL": "Greece",
    "ES": "Spain",
    "FI": "Finland",
    "FR": "France",
    "HR": "Croatia",
    "HU": "Hungary",
    "IE": "Ireland",
    "IT": "Italy",
    "LT": "Lithuania",
    "LU": "Luxembourg",
    "LV": "Latvia",
    "MT": "Malta",
    "NL": "Netherlands",
    "PL": "Poland",
    "PT": "Portugal",
    "RO": "Romania",
    "SE": "Sweden",
    "SI": "Slovenia",
    "SK": "Slovakia",
}
EU_BLOCKS = {"EU_WEST": "EU members before 2004", "EU_EAST": "EU members since 2004"}
MERCOSUR = ("ARG", "BRA", "URY_PRY")

_JOINED_FROM_2004 = {"BG", "CY", "CZ", "EE", "HR", "HU", "LT", "LV", "MT", "PL", "RO", "SI", "SK"}


def state_of(region: str) -> str:
    return region[:2]


def block_of(region: str) -> str:
    return "EU_EAST" if state_of(region) in _JOINED_FROM_2004 else "EU_WEST"
