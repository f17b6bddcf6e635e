"""Documents of office programs: zipped XML, patched part by part."""
