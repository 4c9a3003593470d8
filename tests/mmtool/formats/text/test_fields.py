import random

import pytest

from mmtool.formats.text import fields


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
