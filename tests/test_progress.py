import pytest

import cellkit as ck
from cellkit import display as progress

RUNS = {
    "Sweeping": lambda **options: ck.sweep_weights(ck.example(), **options),
    "Minimizing": lambda **options: ck.minimize_moves(ck.example(), 3, **options),
    "Maximizing": lambda **options: ck.maximize_efficacy(ck.example(), **options),
    "Running": lambda **options: ck.run_study(sizes=[(7, 11)], **options),
}


@pytest.mark.parametrize("label", RUNS)
def test_a_bar_shows_on_a_long_run_unless_it_is_turned_off(label, monkeypatch, capsys):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    monkeypatch.setattr(progress, "_DELAY", 1000)
    RUNS[label]()
    monkeypatch.setattr(progress, "_DELAY", -1)
    RUNS[label](progress=False)
    assert capsys.readouterr().err == ""
    RUNS[label]()
    assert label in capsys.readouterr().err
