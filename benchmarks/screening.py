"""How often spoiled data are noticed, and how often sound data raise an alarm."""

from collections import Counter

from benchmarks.support import print_table, service_client
from tests.records.spoiling_trials import KINDS, NOTICEABLE, SEVERITIES, Trials

# The seeds for each fault, and the sound data sets. The tests and the choice of limits used others.
COUNTS = {"Wave records": (12, 200), "Tide gauges": (8, 60), "Samples": (60, 1000), "Pairs": (40, 300)}
FIRST_SEED = 20_000


def detection(trials, kind, seeds):
    """The first trial of each fault goes to every route."""
    rows, posts = [], Counter()
    for fault in kind.faults:
        found = []
        for seed in seeds:
            if trial := trials.spoiled(fault, seed, 0 if found else 100):
                found.append(trial)
        posts.update(named for named in list(found[0].named.values())[1:])
        named = sum(next(iter(trial.named.values())) for trial in found)
        moved, quiet = sum(t.moved > NOTICEABLE for t in found), sum(t.too_quiet for t in found)
        rows.append([fault[0].upper() + fault[1:], len(found), named, moved, quiet])
    rows.append(["All", *(sum(row[column] for row in rows) for column in range(1, 5))])
    print_table(["Fault", "Trials", "Named or refused", "Moves over 5 %", "Too quiet"], rows)
    if posts:
        print(f"On the other routes, {posts[True]} of {posts.total()} posts name the cause or are refused.\n")


def main(names=KINDS):
    rows = []
    with service_client() as client:
        client.event_hooks = {}
        for name in names:
            trials, (spoiled, sound) = Trials(client, KINDS[name]), COUNTS[name]
            print(f"### {name}\n")
            detection(trials, KINDS[name], range(FIRST_SEED, FIRST_SEED + spoiled))
            alarms = Counter(map(trials.false_alarm, range(FIRST_SEED, FIRST_SEED + sound)))
            rows.append([name, sound, *(alarms[each] for each in (*SEVERITIES, "refused"))])
    print_table(["Sound data", "Sets", "Note", "Caution", "Critical", "Refused"], rows)
