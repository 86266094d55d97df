from tests.cli.conftest import engine_named

__all__ = ["engine_named"]
