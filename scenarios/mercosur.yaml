# Stylised: the cuts are assumed, and are not the schedule of the EU-Mercosur agreement. That
# agreement opens sensitive products by quotas of limited size. A halved duty has no such limit, so
# these imports can grow by more than the agreement allows.
title: Stylised EU-Mercosur tariff cuts, not the agreement's text
changes:
  # The EU halves its duties on sensitive products...
  - parameter: tariff
    importer: EU
    exporter: MERCOSUR
    item: [BEEF, PORK, POUM, EGGS, SUGA, BIOE, RICE, MAIZ, dairy]
    scale: 0.5
  # ...and drops those on these.
  - parameter: tariff
    importer: EU
    exporter: MERCOSUR
    item: [fruit, vegetables, oils, TWIN, COFF, TOBA, fish]
    scale: 0
  # Mercosur does the same.
  - {parameter: tariff, importer: MERCOSUR, exporter: EU, item: dairy, scale: 0.5}
  - parameter: tariff
    importer: MERCOSUR
    exporter: EU
    item: [fruit, vegetables, oils, TWIN, PORK, BARL, fish]
    scale: 0
