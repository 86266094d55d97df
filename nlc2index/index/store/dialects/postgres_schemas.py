"""Finds the PostgreSQL schema that holds an index, and keeps the roles' rights through an upgrade."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from nlc2index.core.errors import DatabaseError

_USABLE_SCHEMAS = """
SELECT quote_ident(name), name = current_user, to_regclass(quote_ident(name) || '.index_info') IS NOT NULL
FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place) ORDER BY place"""

_SEARCH_PATH = "SELECT setting, source = 'client' FROM pg_settings WHERE name = 'search_path'"

_OTHER_OWNER = """
SELECT relowner::regrole::text FROM pg_class
WHERE oid = 'classes'::regclass AND NOT pg_has_role(relowner, 'USAGE')"""

_TABLES_AND_VIEWS = """
SELECT oid, oid::regclass::text FROM pg_class
WHERE relkind IN ('r', 'v') AND relnamespace = quote_ident(current_schema())::regnamespace"""

_OWNER = "SELECT relowner::regrole::text FROM pg_class WHERE oid = 'classes'::regclass"

_GRANTS = """
SELECT privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
FROM pg_class, aclexplode(relacl) WHERE oid = 'classes'::regclass"""


def schema_of_index(driver: Any, index_name: str) -> str:
    """Return the quoted name of the schema that holds the index, or is to hold it.

    That is the first on the search path. But PostgreSQL's default path starts with `$user`, which nobody
    chose for the index, so a role's own schema gives way to the next if only that one has an index.
    """
    path, set_by_client = driver.execute(_SEARCH_PATH).fetchone()
    first_named = path.partition(",")[0].strip()
    starts_with_user = first_named.strip('"') == "$user"
    usable = driver.execute(_USABLE_SCHEMAS).fetchall()
    if not usable:
        raise DatabaseError(f"{index_name}: no schema on the search path ({path}) exists and may be used")
    first, is_own, has_index = usable[0]
    if set_by_client and not starts_with_user and not _is_same_name(first_named, first):
        raise DatabaseError(f"{index_name}: the schema {first_named} does not exist, or may not be used")
    if starts_with_user and is_own and not has_index and len(usable) > 1:
        second, _, second_has_index = usable[1]
        return str(second if second_has_index else first)
    return str(first)


def other_owner(driver: Any) -> str | None:
    """Return the role that owns the index, unless the session has that role's rights."""
    row = driver.execute(_OTHER_OWNER).fetchone()
    return row[0] if row else None


@contextmanager
def sharing_new_tables(driver: Any) -> Iterator[None]:
    """Give each table and view that is made in the block the owner and the grants of `classes`.

    Otherwise an upgrade by one role would shut the others out.
    """
    before = set(driver.execute(_TABLES_AND_VIEWS).fetchall())
    yield
    (owner,) = driver.execute(_OWNER).fetchone()
    grants = driver.execute(_GRANTS).fetchall()
    for _, table in set(driver.execute(_TABLES_AND_VIEWS).fetchall()) - before:
        driver.execute(f"ALTER TABLE {table} OWNER TO {owner}")  # the server has quoted each name
        for privilege, role in grants:
            driver.execute(f"GRANT {privilege} ON {table} TO {role}")


def _is_same_name(written: str, quoted: str) -> bool:
    """Tell whether a name from the search path means this schema. A name without quotes has no case."""
    name = written if written.startswith('"') else written.lower()
    return name.strip('"') == quoted.strip('"')
