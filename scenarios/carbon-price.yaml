# The price is assumed. EU farms pay it on all their methane and nitrous oxide. Nothing is charged
# or refunded at the border.
title: 100 EUR/t CO2e on the EU's farm emissions
changes:
  - {parameter: carbon_price, region: EU, set: 100}
