"""Glossaries in XML and in sheets."""
