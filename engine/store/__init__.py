"""The project database: its schema, migrations, backups and queries."""
