# The sensitivity analysis of emission leakage in CAPRI's manual ("Scenario simulation"): four groups
# of parameters at three levels each. The manual moves the slope of ruminants' marginal costs by 50%;
# here their elasticities move by 50%. It studies 2030, and this the base year.
title: Emission leakage when coupled support ends, under 81 sets of parameters
scenario: no-coupled-support
design: grid
vary:
  supply: {parameter: supply_elasticity, activity: ruminants, scale: [0.5, 1, 1.5]}
  demand: {parameter: demand_elasticity, item: [meat, dairy], scale: [0.5, 1, 1.5]}
  trade: {parameter: armington_elasticity, scale: [0.5, 1, 1.5]}
  factors:
    - {parameter: emission_factor, gas: N2O, scale: [0.4, 1, 1.6]}
    - {parameter: emission_factor, gas: CH4, scale: [0.8, 1, 1.2]}
