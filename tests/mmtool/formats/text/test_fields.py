import random

import pytest

from mmtool.formats.text import fields
from mmtool.formats.text.quoting import unquote
from mmtool.formats.text.rows import split


@pytest.mark.parametrize("colliding", [False, True])
@pytest.mark.parametrize("longest", [1, 8, 9, 24, 48, 49])
def test_distinct_tells_labels_apart_whatever_their_hashes(monkeypatch, longest, colliding):
    if colliding:
        monkeypatch.setattr(fields, "_mixed", lambda keys, word: keys ^ word)
    rng = random.Random(longest)
    texts = ["a" * longest]
    for _ in range(500):
        letters = ["a"] * rng.choice([longest, rng.randint(0, longest)])
        for place in rng.sample(range(len(letters)), min(2, len(letters))):
            letters[place] = rng.choice("ab")
        texts.append("".join(letters))
    labels, codes = fields.Fields.of(texts, [1] * len(texts)).distinct()
    assert labels == list(dict.fromkeys(texts))
    assert [labels[code] for code in codes] == texts


def test_many_fields_are_decoded_like_few():
    for form in ("é{}", '"é {}"', '"a""{}"'):
        data = "".join(f"{form.format(k)},\n" for k in range(1500)).encode()
        fields = split(data, ",").column(0)
        assert fields.texts() == [unquote(form.format(k), ",") for k in range(1500)]
