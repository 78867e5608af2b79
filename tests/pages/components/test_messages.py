import pytest

from pages.components.messages import named_options, without_flags


@pytest.mark.parametrize(
    ("engines", "apps"),
    [
        ("If so, set repeats to add (--repeats add).", "If so, set repeats to add."),
        (
            "A leader's too. Set the leader error (--leader-error).",
            "A leader's too. Set the leader error.",
        ),
        ("Say that it has none (--no-header).", "Say that it has none."),
        ("Name it with --weight-column.", "Name it with “Link values from”."),
        ("""Take 'a' (--column x='it'"'"'s (m)' --weights length), or not.""", "Take 'a', or not."),
        ("There is no node 'a (--sheet) --seed'.", "There is no node 'a (--sheet) --seed'."),
    ],
)
def test_a_message_names_controls_and_leaves_users_text_alone(engines, apps):
    assert without_flags(engines) == apps


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Set it (--leader-error), or say so (--no-header).", ["leader_error", "header"]),
        ("Point (--decimal point), or comma (--decimal comma).", ["decimal"]),
        ("There is no node 'a (--sheet) --seed'.", []),
    ],
)
def test_the_options_that_a_message_names_are_never_those_in_users_text(text, names):
    assert named_options(text) == names
