"""The farm side of the base year `eu-nuts2`: public sources in, consistent regions out."""
