# The losses are assumed, and describe no actual year. Farmers foresee them and adjust their areas
# and herds, so this is a lasting drought, not the surprise of one summer.
title: Lasting drought in southern Europe (assumed losses)
changes:
  - parameter: yield
    region: &south [PT, ES, IT, EL, CY, MT]
    activity: [cereals, oilseeds, PULS, fodder]
    scale: 0.8
  # These are more often irrigated or deep-rooted.
  - parameter: yield
    region: *south
    activity: [vegetables, permanent_crops, POTA, SUGB, TEXT, TOBA, OIND, FLOW, OCRO]
    scale: 0.9
