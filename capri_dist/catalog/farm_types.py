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
RESIDUAL = list(FARM_TYPES).index("residual")
# As FADN's own tables spell them, where that differs.
SURVEY_NAMES = {
    "field_crops": ("(1) Fieldcrops", "fieldcrops"),
    "horticulture": ("(2) Horticulture",),
    "wine": ("(3) Wine",),
    "permanent_crops": ("(4) Other permanent crops",),
    "milk": ("(5) Milk",),
    "grazing_livestock": ("(6) Other grazing livestock",),
    "granivores": ("(7) Granivores",),
    "mixed": ("(8) Mixed",),
}
