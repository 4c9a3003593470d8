"""PrefLib, and sheets of choices."""

import pytest

from reductions import InputError
from tests.mmtool.formats.support import edges, read, weights
from tests.mmtool.formats.test_binary import workbook

HEAD = "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 4\n# NUMBER VOTERS: 3\n"
NAMES = "".join(f"# ALTERNATIVE NAME {k}: {name}\n" for k, name in enumerate("pqrs", 1))
BALLOTS = "2: 3,{1, 2}\n1: 2\n"
OLD = "4\n1,p\n2,q\n3,r\n4,s\n3,3,2\n2,3,{1,2}\n1,2\n"
CHOSEN = {"ann-art": 1, "ann-maths": 2, "bob-maths": 1}


@pytest.mark.parametrize("content", [HEAD + NAMES + BALLOTS, OLD])
def test_each_voter_is_a_vertex_next_to_what_they_list(content):
    graph = read(content, weighted=True)
    pairs = {f"voter {v}-{name}": 1 + (name != "r") for v in (1, 2) for name in "pqr"}
    assert weights(graph) == pairs | {"voter 3-q": 1}
    assert (graph.node_count, int(graph.left.sum())) == (7, 3)


def test_an_old_file_may_have_many_alternatives_and_a_list_may_start_like_one():
    names = "".join(f"{k},Project {k}\n" for k in range(1, 91))
    assert read(f"90\n{names}5,5,2\n3,1,2\n2,2,1\n").edge_count == 10
    assert read("60\n" + "".join(f"{k},{k % 60 + 1},1.25\n" for k in range(1, 61))).edge_count == 60


def test_the_extension_is_enough_and_categories_are_named():
    assert edges(read("1: 2,3", "bids.soi")) == ["voter 1-2", "voter 1-3"]
    content, notes = "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n1: {},{1,2}", []
    assert read(content, "bids.cat", notes).edge_count == 2
    assert "'Yes', 'No'" in notes[0] and "complete" in notes[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEAD + "3: 5", "line 4: .*outside 1..4"),
        (HEAD + "2: 1", "line 3: .*cut short"),
        (HEAD + "3: 1,{2", "line 4: expected PrefLib"),
        (HEAD + "999999999: 1", "line 4: .*more than"),
        (HEAD.replace("4", "49000000") + BALLOTS, "line 2: .*limit"),
    ],
)
def test_faults_in_preflib(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "Student,First choice,Second choice,Third choice\nann,art,maths,\nbob,maths,-,NA",
        "name;pref2;pref1\nann;maths;art\nbob;;maths",
        "Choice 2,Choice 1,Name\nmaths,art,ann\n,maths,bob",
        "Name,Erstwunsch,Zweitwunsch\nann,art,maths\nbob,maths,No preference",
        "Name,Top choice,4th choice,Why top choice,Choice made\nann,art,maths,fun,today\nbob,maths",
        "name,pref1,pref2\nann,art,maths\nname,pref1,pref2\nbob,maths",
        "Time,Name,Rank [maths],Rank [art]\n9:00,ann,2,1\n9:01,bob,1,",
        "Name,maths,art\nann,2nd,1st\nbob,First choice,",
        "who\t1st\t2nd\nann\tart\tmaths\nbob\tmaths",
        "Pupil,Course 1,Course 2,Course 3\nann,art,maths\nbob,maths",
        "Time,Class,Name,Choice #1,Choice #2,Memo\n9:00,5a,ann,art,maths,\n9:01,5a,bob,maths,,hi",
        workbook(
            Form=[
                ["Wishes"],
                [],
                ["Name", "Wish 1", "Wish 2"],
                ["ann", "art", "maths"],
                ["bob", "maths"],
            ]
        ),
    ],
    ids=range(12),
)
def test_a_sheet_of_choices(content):
    assert weights(read(content, weighted=True)) == CHOSEN


def test_choices_may_be_numbers_or_have_no_header():
    assert edges(read("id,choice1,choice2\n1,2,1\n2,2,3")) == ["1-1", "1-2", "2-2", "2-3"]
    assert weights(read("ann art maths\nbob maths", format="choices", weighted=True)) == CHOSEN
    assert edges(read("name,choice1,choice2\nann,0,1\nbob,1,0")) == ["ann-choice2", "bob-choice1"]
    assert (
        weights(read("who a b\nann art maths\nbob maths", format="choices", weighted=True))
        == CHOSEN
    )
    assert edges(read("id,choice1,choice2,choice3\n1,2,0,0")) == ["1-2"]
    namesakes = "First name,Surname,First choice,Second choice\nann,Li,art\nann,Wu,art"
    assert edges(read(namesakes)) == ["ann Li-art", "ann Wu-art"]
    with pytest.raises(InputError, match="line 3: 'ann' has a second row"):
        read("name,choice1,choice2\nann,art,maths\nann,maths,art")
