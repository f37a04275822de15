"""What all the wings agree on: the schema, terms, findings, warnings and metrics, areas, dates, errors, limits."""
