"""Opening the database and bringing its schema up to date."""

from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, SQLAlchemyError

from wordalign.errors import WordalignError


def open_database(address: str) -> Engine:
    try:
        url = make_url(address)
        # Errors must not quote the rows, which hold users' text.
        engine = create_engine(url, hide_parameters=True)
    except (ArgumentError, ValueError):
        raise WordalignError("--database takes a URL such as sqlite:///wordalign.db.") from None
    except ImportError as error:
        raise WordalignError(f"This database needs the package {error.name}. Install it.") from None
    if engine.dialect.name == "sqlite":
        if url.database in (None, "", ":memory:"):
            raise WordalignError("--database must name a file, as in sqlite:///wordalign.db.")
        event.listen(engine, "connect", _use_write_ahead_log)
    try:
        _migrate(engine)
    except SQLAlchemyError as error:
        cause = str(getattr(error, "orig", error)).splitlines()[0]
        raise WordalignError(f"Cannot open the database {url}: {cause}.") from None
    except CommandError:
        raise WordalignError(
            f"The database {url} was made by a newer wordalign or by another program."
        ) from None
    return engine


def _use_write_ahead_log(connection: Any, _: object) -> None:
    """Readers then never block the writer."""
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=NORMAL")


def _migrate(engine: Engine) -> None:
    config = Config()
    folder = str(Path(__file__).parent / "migrations")
    config.set_main_option("script_location", folder.replace("%", "%%"))
    with engine.begin() as connection:
        if engine.dialect.name == "sqlite":
            # The driver starts no transaction for DDL. The lock also keeps other workers out.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
