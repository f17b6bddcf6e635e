"""Text with inline tags, language codes, sentences, tokens, case, stems and numbers."""
