import json
import socket
import sqlite3
from contextlib import closing
from datetime import UTC, datetime

import httpx
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.storage.database import open_database
from app.storage.tables import metadata
from tests.app.server import logged, serving
from tests.conftest import ROOT

PAIR = {"source": "La niña\0.", "target": "The girl."}


def test_each_request_has_its_row_after_sigterm(tmp_path):
    began = datetime.now(UTC).replace(tzinfo=None)
    with serving(tmp_path) as client:
        client.get("/health")
        client.get("/t?f=casa")
        client.post("/align", json=PAIR | {"model": "none"})
        client.post("/align/batch", json={"pairs": [PAIR, PAIR]})
        links = client.post("/align", json=PAIR).json()["pharaoh"]
    rows = logged(tmp_path / "wordalign.db")
    assert [(row["route"], row["status"], row["model"], row["links"]) for row in rows] == [
        ("/t", 200, "es-en", None),
        ("/align", 404, None, None),
        ("/align/batch", 200, "es-en", f"{links}\n{links}"),
        ("/align", 200, "es-en", links),
    ]
    assert json.loads(rows[-1]["request"]) == PAIR
    assert rows[-1]["duration_ms"] > 0
    assert began < datetime.fromisoformat(rows[-1]["time"]) < datetime.now(UTC).replace(tzinfo=None)


def test_two_workers_share_the_log(tmp_path):
    with serving(tmp_path, "--workers", 2, "--database", "sqlite:///both.db") as client:
        for _ in range(20):
            reply = httpx.post(
                client.base_url.join("/align"), json=PAIR, timeout=120, trust_env=False
            )
            assert reply.status_code == 200
    assert len(logged(tmp_path / "both.db")) == 20


def test_a_locked_database_delays_rows_and_not_replies(tmp_path):
    with serving(tmp_path) as client:
        client.get("/health")
        with closing(sqlite3.connect(tmp_path / "wordalign.db")) as other:
            other.execute("BEGIN IMMEDIATE")
            assert {client.post("/align", json=PAIR).status_code for _ in range(200)} == {200}
    assert len(logged(tmp_path / "wordalign.db")) == 200


def test_a_database_of_schema_1_still_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / "wordalign.db")) as database:
        database.executescript((ROOT / "tests/fixtures/database-1.sql").read_text())
    with serving(tmp_path) as client:
        client.get("/models")
    old, new = logged(tmp_path / "wordalign.db")
    assert (old["links"], json.loads(old["request"])["source"]) == (
        "0-0 1-2 2-1 3-3",
        "La casa verde.",
    )
    assert new["route"] == "/models"


def test_the_migrations_build_the_declared_schema(tmp_path):
    with open_database(f"sqlite:///{tmp_path}/new.db").connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_port_in_use_is_named(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        (message,) = run("serve", "--port", port, fails=True).stderr.splitlines()
    assert f"port {port}: address already in use" in message
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--models", "none"], "none is not a folder"),
        (["--models", "."], "no *.safetensors file"),
        (["--models", "bad"], "Cannot load the model bad/x.safetensors"),
        (["--default-model", "x"], "Unknown model 'x'"),
        (["--database", "log.db"], "takes a URL"),
        (["--database", "sqlite:///none/log.db"], "Cannot open the database"),
        (["--database", "sqlite:///bad/x.safetensors"], "not a database"),
        (["--workers", "0"], "--workers (WORDALIGN_WORKERS) cannot be 0"),
    ],
)
def test_what_keeps_it_from_starting_is_named(run, tmp_path, options, cause):
    (tmp_path / "bad").mkdir()
    (tmp_path / "bad/x.safetensors").write_text("not a model " * 100)
    assert cause in run("serve", "--port", 0, *options, fails=True).stderr.splitlines()[-1]
