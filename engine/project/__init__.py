"""What a translator does to a project: add, edit, confirm, propagate, count, export."""
