"""The tables, figures and wording of the report's section."""
