"""A page's paint to rules, rules to cells, and tables over page breaks."""
