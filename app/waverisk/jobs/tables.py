"""The stored format. A change here needs a file in migrations/versions and a new REVISION.

Times are seconds since 1970. Documents are JSON text, kept out of the row that changes all the time.
"""

from sqlalchemy import Column, Double, ForeignKey, Index, Integer, MetaData, String, Table, Text

REVISION = "0001"

metadata = MetaData()

jobs = Table(
    "jobs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("owner", Text, nullable=False),
    Column("path", Text, nullable=False),
    Column("idempotency_key", Text),
    Column("fingerprint", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("progress", Double, nullable=False),
    Column("created", Double, nullable=False),
    Column("started", Double),
    Column("finished", Double),
    Column("expected_finish", Double),
    Column("estimate", Text),
    Column("waiting", Text),
    Column("problem", Text),
    Column("lease_holder", Text),
    Column("lease_until", Double, nullable=False),
    Index("jobs_by_key", "owner", "idempotency_key", unique=True),
    Index("jobs_by_owner", "owner", "id"),
    Index("jobs_by_finish", "finished"),
)

documents = Table(
    "documents",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("request", Text, nullable=False),
    Column("result", Text),
    Column("versions", Text),
)

# The first `merged` chunks of the current round, as one tally: its size does not grow with the job.
checkpoints = Table(
    "checkpoints",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("versions", Text, nullable=False),
    Column("plan", Text, nullable=False),
    Column("tally", Text),
    Column("merged", Integer, nullable=False),
)
