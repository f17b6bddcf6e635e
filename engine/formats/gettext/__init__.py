"""The syntax and the plural rules of gettext catalogues."""
