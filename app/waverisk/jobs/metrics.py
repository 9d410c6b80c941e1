"""The queue and the workers, for Prometheus."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram


class JobMetrics:
    def __init__(self, registry: CollectorRegistry) -> None:
        self.unfinished = Gauge(
            "waverisk_jobs", "Unfinished jobs of all replicas.", ["status"], registry=registry
        )
        self.ended = Counter(
            "waverisk_jobs_ended", "Jobs that this replica ran to their end.", ["status"], registry=registry
        )
        self.workers = Gauge("waverisk_job_workers", "Workers that this replica can use.", registry=registry)
        self.in_flight = Gauge(
            "waverisk_job_steps_in_flight", "Steps that are at a worker or next in line.", registry=registry
        )
        self.steps = Histogram(
            "waverisk_job_step_seconds",
            "From handing out a step to its outcome.",
            ["outcome"],
            buckets=(0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30),
            registry=registry,
        )
