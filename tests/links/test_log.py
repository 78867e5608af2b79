"""The log of the stages that chose the links."""

import pytest

import engine

KARATE = engine.generate("karate")


def test_the_log_follows_the_best_links_and_the_bound():
    result = engine.add_links(KARATE, 5)
    log = {stage.name: stage for stage in result.stages}
    assert list(log) == ["greedy", "interlacing", "search", "relaxation", "ranking", "confirmation"]
    assert log["greedy"].bound == 0
    assert log["interlacing"].bound == pytest.approx(8.2891, abs=1e-4)  # as in links.tsv
    assert log["search"].objective == pytest.approx(11.1031, abs=1e-4)
    last = result.stages[-1]
    assert (last.objective, last.bound) == (result.objective, result.lower_bound)
    assert [stage["name"] for stage in result.to_dict()["stages"]] == list(log)


def test_a_proof_by_enumeration_leaves_out_the_relaxation():
    stages = engine.add_links(engine.generate("path:5"), 1).stages
    assert [stage.name for stage in stages[-2:]] == ["enumeration", "confirmation"]
    assert (stages[-2].objective, stages[-2].bound) == pytest.approx((2, 2))  # a ring: (5² − 1)/12


def test_stages_with_no_time_are_not_logged_and_the_notice_is_that_of_select():
    result = engine.add_links(KARATE, 5, time_limit=0)
    assert [stage.name for stage in result.stages] == ["greedy", "ranking", "confirmation"]
    assert result.notices[-1].startswith("The time limit was reached.")


def test_verbose_prints_each_stage_to_standard_error(capsys):
    engine.add_links(KARATE, 1)
    assert capsys.readouterr() == ("", "")
    result = engine.add_links(KARATE, 1, verbose=True)
    out, err = capsys.readouterr()
    heading, *lines = (line.split() for line in err.splitlines())
    assert (out, heading) == ("", ["Seconds", "Stage", "Best", "Bound", "Gap", "Part"])
    assert [line[1] for line in lines] == [stage.name for stage in result.stages]
    with pytest.raises(engine.InputError, match="Give True or False"):
        engine.add_links(KARATE, 1, verbose="yes")
