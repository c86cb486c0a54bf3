"""The premium schemes."""

_DECOUPLED = {
    "basic_payment": "basic payment and single area payment",
    "greening": "greening payment",
    "redistributive": "redistributive payment",
    "young_farmers": "young farmers' payment",
    "natural_constraints": "payment for natural constraints",
}
_COUPLED = {
    "coupled_beef": "coupled support for beef and veal",
    "coupled_milk": "coupled support for milk",
    "coupled_sheep": "coupled support for sheep and goats",
    "coupled_protein": "coupled support for protein crops",
    "coupled_fruit_vegetables": "coupled support for fruit and vegetables",
    "coupled_sugar_beet": "coupled support for sugar beet",
    "coupled_other": "coupled support for other crops",
    "cotton": "crop-specific payment for cotton",
}
_PILLAR_2 = {
    "less_favoured_areas": "payment for less-favoured areas",
    "natura_2000": "Natura 2000 payment",
    "agri_environment": "agri-environment payments",
}
SCHEMES = _DECOUPLED | _COUPLED | _PILLAR_2
SCHEME_GROUPS = {
    "decoupled": tuple(_DECOUPLED),
    "coupled": tuple(_COUPLED),
    "pillar_1": (*_DECOUPLED, *_COUPLED),
    "pillar_2": tuple(_PILLAR_2),
}
