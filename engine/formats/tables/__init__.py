"""Rows of CSV, TSV and workbooks, and what their columns hold."""
