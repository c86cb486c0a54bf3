# With no duty outside them, tariff-rate quotas earn no rent. Premiums stay as they are.
title: No import duty on any product, anywhere in the world
changes:
  - {parameter: tariff, set: 0}
