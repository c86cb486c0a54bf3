from capri_dist.ensemble.members import Ended
from capri_dist.ensemble.tally import Tally


def test_the_time_left_counts_on_all_workers_from_the_first_batch():
    lines = []
    tally = Tally(100_000, finished=9_980, failed=3, progress=lines.append)
    tally.add(Ended(members=20, failed=1, seconds=80, workers=1000))
    assert lines == ["10,000 of 100,000 members, 4 failed, about 6 min left"]
