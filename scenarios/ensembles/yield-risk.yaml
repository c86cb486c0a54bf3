# The spreads and the distance are assumed, and fitted to no series of yields. Farmers foresee each
# member's yields and adjust their areas and herds, so this is doubt about lasting yields, not the
# surprise of one harvest. Yields outside the EU stay as they are.
title: Uncertain crop yields, alike in neighbouring regions (assumed spreads)
scenario: reference
design: latin-hypercube
members: 100
seed: 1
vary:
  weather:
    - parameter: yield
      activity: [cereals, oilseeds, PULS, fodder]
      scale: {truncated-normal: [1, 0.1, 0.7, 1.3]}
      per: region
      correlation: {halves_at_km: 700}
    # These are more often irrigated or deep-rooted.
    - parameter: yield
      activity: [vegetables, permanent_crops, POTA, SUGB, TEXT, TOBA, OIND, FLOW, OCRO]
      scale: {truncated-normal: [1, 0.05, 0.85, 1.15]}
      per: region
      correlation: {halves_at_km: 700}
