# Each member state adds the money of its coupled schemes, cotton included, to its basic payment.
title: Coupled support moves to the basic payment
changes:
  - {parameter: decoupling, state: EU, scheme: coupled, set: 1}
