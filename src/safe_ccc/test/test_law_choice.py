"""Which law drives, which senders it hears, and what is said of a gain that has no effect."""

import pytest

from safe_ccc import Cruise, Lead, Sender
from safe_ccc.parameters.gains import uses_plain_law
from safe_ccc.parameters.options import ParameterOptions

OWN = {"beta": "0.1,0.2,0.4"}


def is_plain(**options):
    settings = ParameterOptions(**options).settings()
    return uses_plain_law(settings.gains, settings.policy)


@pytest.mark.parametrize(
    ("options", "plain"),
    [
        ({}, False),
        ({"profile": "paper"}, True),
        ({"beta": "0.6"}, True),
        ({"set": OWN}, True),
        ({"set": {**OWN, "catch_up_from": 1.6}}, True),
        ({"set": {**OWN, "jerk_limit": 1}}, False),
        ({"set": {**OWN, "law": "coasting"}}, False),
        ({"set": {"law": "plain"}}, True),
        ({"set": {"law": "plain", "buffer": 1}}, True),
        ({"beta": "0.6", "set": {"law": "coasting"}}, True),
    ],
    ids=str,
)
def test_the_law_follows_what_was_given(options, plain):
    assert is_plain(**options) == plain


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({"beta": "0.6", "set": {"jerk_limit": 1}}, "jerk_limit has no effect, as the plain law"),
        ({"beta": "0.6", "set": {"alpha": 0.3}}, "--beta overrides alpha"),
        ({"beta": "0.6", "set": {"style": "eco"}}, "style has no effect"),
        ({"set": {**OWN, "catch_up_from": 1.6}}, "catch_up_from has no effect"),
        ({"set": {"catch_up": 0, "catch_up_from": 1.6}}, "as catch_up is 0"),
        ({"set": {"gap_memory": 1, "trend": 1}}, "gap_memory, trend have no effect"),
    ],
    ids=str,
)
def test_a_gain_without_effect_gets_a_note(options, note):
    (said,) = ParameterOptions(**options).notes()
    assert note in said
    with pytest.warns(UserWarning, match=note):
        Cruise(retune=False, **options)


def test_gains_that_act_get_no_note():
    shipped = ParameterOptions().settings().gains._asdict()
    assert ParameterOptions(set=shipped).notes() == []


def test_a_live_change_without_effect_gets_a_note_too(cli):
    with pytest.warns(UserWarning, match="lift has no effect"):
        Cruise(beta=[0.6]).configure(lift=1)
    assert "jerk_limit has no" in cli("run", "--to=5", "--beta=0.6", "--set=jerk_limit=1").stderr


def places(heard, spacing=30.0, **options):
    cruise = Cruise(retune=False, **options)
    senders = [Sender(k, 40 + spacing * k, 20.0) for k in range(1, heard)]
    cruise.step(0.0, 20.0, Lead(40.0, 20.0), senders)
    return cruise.status.places


@pytest.mark.parametrize(
    ("heard", "chosen"),
    [(1, (1,)), (2, (1, 2)), (3, (1, 2, 3)), (4, (1, 2, 4)), (6, (1, 3, 6)), (12, (1, 3, 6))],
)
def test_three_places_are_spread_over_the_senders(heard, chosen):
    assert places(heard) == chosen


def test_a_sender_too_far_to_tell_anything_is_not_chosen():
    assert places(6, spacing=70.0) == (1, 2, 4)


@pytest.mark.parametrize(
    "options", [{"ahead": 3}, {"beta": "0,0.2,0.6"}, {"profile": "paper"}, {"set": OWN}], ids=str
)
def test_these_mean_the_nearest(options):
    assert places(6, **options) == (1, 2, 3)
