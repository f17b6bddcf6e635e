"""Finding glossary terms in text, and the likely terms of a document."""
