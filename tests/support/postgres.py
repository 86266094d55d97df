"""A PostgreSQL server of one's own, on loopback and in a temporary folder."""

import glob
import os
import pwd
import secrets
import shutil
import socket
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path

USER = "tester"


def _programs():
    """The folder of the server's programs, which Debian keeps off the path."""
    found = [shutil.which("pg_ctl"), *sorted(glob.glob("/usr/lib/postgresql/*/bin/pg_ctl"), reverse=True)]
    return next((Path(path).resolve().parent for path in found if path), None)


class Server:
    """Runs while its context is open. Unless it is `durable`, it does not wait for the disk."""

    def __init__(self, durable=False, **settings):
        self.password = f"pw{secrets.token_hex(8)}"
        self._settings = {"fsync": "on" if durable else "off", **settings}
        self._databases = 0
        self._account = {}
        if os.geteuid() == 0:  # the server refuses to run as root
            nobody = pwd.getpwnam("nobody")
            self._account = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}

    @staticmethod
    def available():
        return _programs() is not None and find_spec("psycopg") is not None

    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="nlc2index-postgres-"))
        try:
            self._create()
            self.start()
        except BaseException:
            shutil.rmtree(self._folder)
            raise
        return self

    def __exit__(self, *_error):
        try:
            self.stop()
        finally:
            shutil.rmtree(self._folder)

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--pgdata=data", "--log=log")

    def stop(self):
        """Ends the server at once, as a crash would."""
        self._run("pg_ctl", "stop", "--wait", "--pgdata=data", "--mode=immediate")

    def url(self, database, role=USER):
        return f"postgresql://{role}:{self.password}@127.0.0.1:{self.port}/{database}"

    def psql(self, script, database="postgres"):
        """Runs a script as the administrator."""
        command = [_programs() / "psql", "--no-psqlrc", "--set=ON_ERROR_STOP=1", self.url(database)]
        done = subprocess.run(command, input=script, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    def admit(self, *roles):
        """Gives these roles the password that `url` uses."""
        self.psql("".join(f"ALTER ROLE {role} PASSWORD '{self.password}';" for role in roles))

    def new_database(self):
        """The URL of an empty database."""
        self._databases += 1
        self._execute(f"CREATE DATABASE test{self._databases}")
        return self.url(f"test{self._databases}")

    def new_schema(self):
        """The URL of an empty schema, which is much quicker to make than a database."""
        self._databases += 1
        self._execute(f"CREATE SCHEMA test{self._databases}")
        return f"{self.url('postgres')}?options=-csearch_path%3Dtest{self._databases}"

    def _execute(self, sql):
        import psycopg

        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(sql)

    def _create(self):
        (self._folder / "password").write_text(self.password)
        if self._account:
            for path in (self._folder, self._folder / "password"):
                os.chown(path, self._account["user"], self._account["group"])
        login = (f"--username={USER}", "--pwfile=password", "--auth=password")
        self._run("initdb", "--pgdata=data", "--no-sync", "--encoding=UTF8", "--no-locale", *login)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        settings = {"listen_addresses": "127.0.0.1", "port": self.port, "unix_socket_directories": ""}
        with (self._folder / "data" / "postgresql.conf").open("a") as file:
            file.writelines(f"{name} = '{value}'\n" for name, value in {**settings, **self._settings}.items())

    def _run(self, program, *arguments):
        command = [_programs() / program, *arguments]
        done = subprocess.run(command, cwd=self._folder, capture_output=True, text=True, **self._account)
        if done.returncode:
            log = self._folder / "log"
            raise RuntimeError(f"{program} failed: {done.stderr}{log.read_text() if log.exists() else ''}")
