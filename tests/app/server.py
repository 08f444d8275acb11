import re
import sqlite3
import subprocess
from contextlib import closing, contextmanager

import httpx

from tests.conftest import COMMAND, environment


@contextmanager
def serving(folder, *options, variables=None):
    """A client of a real server, which gets SIGTERM when the block ends."""
    arguments = [*COMMAND, "serve", "--port", "0", *map(str, options)]
    env = environment() if variables is None else variables
    with subprocess.Popen(
        arguments, cwd=folder, env=env, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            said = ""
            while not (address := re.search(r"http://\S+", said)):
                line = server.stderr.readline()
                assert line, said
                said += line
            with httpx.Client(base_url=address[0], timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.terminate()
            assert "Traceback" not in server.communicate(timeout=60)[1]


def logged(database):
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute("SELECT * FROM requests ORDER BY id")]
