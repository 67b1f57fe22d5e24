"""All that a person reads of a fit: tables, words and map layers."""
