import pytest

from capri_dist.catalog.lookup import Vocabulary, quoted
from capri_dist.errors import InputError
from capri_dist.scenario.dimensions import ACTIVITIES, GASES, ITEMS, PREMIUM_SCHEMES


@pytest.mark.parametrize("words", [ACTIVITIES, ITEMS, PREMIUM_SCHEMES, GASES], ids=lambda w: w.kind)
def test_every_code_long_name_and_group_can_be_typed_in_any_case(words):
    for code, name in words.names.items():
        assert words.codes(code.swapcase()) == words.codes(name.upper()) == (code,)
    for group, members in words.groups.items():
        assert words.codes(group.title().replace("_", " ")) == members


def test_accents_do_not_matter():
    assert Vocabulary("region", {"FR10": "Île-de-France"}).codes("ile de france") == ("FR10",)


@pytest.mark.parametrize(
    ("typed", "guess"),
    [("weat", "'soft wheat' (SWHE)"), ("SWEH", "'soft wheat' (SWHE)"), ("cerals", "'cereals'")],
)
def test_a_misspelt_label_gets_the_nearest_name(typed, guess):
    with pytest.raises(InputError) as error:
        ACTIVITIES.codes(typed)
    assert str(error.value).startswith(f"no activity '{typed}'. Did you mean {guess}?")


def test_a_word_like_no_label_gets_no_guess():
    with pytest.raises(InputError, match=r"^no activity 'qqqq'. See `capri list activities`"):
        ACTIVITIES.codes("qqqq")


def test_a_name_that_two_regions_share_is_refused():
    regions = Vocabulary("region", {"ES40": "Centro", "PT16": "Centro"})
    with pytest.raises(InputError, match="could be ES40 or PT16"):
        regions.codes("centro")


def test_a_long_word_is_quoted_in_part():
    assert len(quoted("x" * 10_000)) < 80
