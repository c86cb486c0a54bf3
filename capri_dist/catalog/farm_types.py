"""The types of farming: FADN's eight (TF8), and the farms that its survey does not cover."""

FARM_TYPES = {
    "field_crops": "field crops",
    "horticulture": "horticulture",
    "wine": "wine",
    "permanent_crops": "other permanent crops",
    "milk": "milk",
    "grazing_livestock": "other grazing livestock",
    "granivores": "pigs and poultry",
    "mixed": "mixed crops and livestock",
    "residual": "small and other farms outside the survey",
}
