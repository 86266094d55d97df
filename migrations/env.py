"""Runs the migrations inside the transaction that `nlc2index.index.store.database` has begun."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
