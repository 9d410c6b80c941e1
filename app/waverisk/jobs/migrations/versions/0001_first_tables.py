"""Jobs, their documents and their checkpoints."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("id", sa.String(32), primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("owner", "path", "fingerprint", "status")),
        *(sa.Column(name, sa.Double, nullable=False) for name in ("progress", "created", "lease_until")),
        *(sa.Column(name, sa.Double) for name in ("started", "finished", "expected_finish")),
        *(sa.Column(name, sa.Text) for name in ("idempotency_key", "lease_holder")),
        *(sa.Column(name, sa.Text) for name in ("estimate", "waiting", "problem")),
    )
    op.create_index("jobs_by_key", "jobs", ["owner", "idempotency_key"], unique=True)
    op.create_index("jobs_by_owner", "jobs", ["owner", "id"])
    op.create_index("jobs_by_finish", "jobs", ["finished"])
    op.create_table(
        "documents",
        _job_id(),
        sa.Column("request", sa.Text, nullable=False),
        *(sa.Column(name, sa.Text) for name in ("result", "versions")),
    )
    op.create_table(
        "checkpoints",
        _job_id(),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("versions", "plan")),
        sa.Column("tally", sa.Text),
        sa.Column("merged", sa.Integer, nullable=False),
    )


def _job_id() -> sa.Column[str]:
    return sa.Column("job_id", sa.String(32), sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
