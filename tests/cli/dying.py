"""`python -m tests.cli.dying N COMMAND...` runs a command and dies, with no clean-up, at its Nth SQL statement.

With N at 0 it lives, and prints how many statements there were.
"""

import itertools
import os
import sqlite3
import sys

from engine.cli.app import run

DIED = 77


def main(fatal, arguments):
    statements, connect = itertools.count(1), sqlite3.connect

    def traced(*positional, **options):
        connection = connect(*positional, **options)
        connection.set_trace_callback(lambda sql: counts(sql) and next(statements) == fatal and os._exit(DIED))
        return connection

    sqlite3.connect = traced
    code = run(arguments)
    print(next(statements) - 1)
    return code


def counts(sql):
    """Dying before a read is the same as dying before the next write."""
    return not sql.lstrip("- ").startswith(("SELECT", "PRAGMA", "CREATE", "INSERT INTO vacuum", 'INSERT INTO "vacuum'))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), sys.argv[2:]))
