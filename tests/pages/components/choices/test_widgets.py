from streamlit.testing.v1 import AppTest


def script():
    import streamlit as st

    from pages.components.choices.widgets import control

    def store(new):
        if st.session_state.pop("cut short", False):
            st.rerun()
        st.session_state["value"] = new

    st.number_input("Count", **control("count", st.session_state["value"], store, default="value"))


def started():
    app = AppTest.from_function(script)
    app.session_state["value"] = 5
    return app.run()


def test_a_widget_keeps_its_key_for_its_own_changes_and_not_for_others():
    app = started()
    first = app.number_input[0].key
    app.number_input[0].set_value(6).run()
    assert (app.session_state["value"], app.number_input[0].key) == (6, first)
    app.session_state["value"] = 3
    assert app.run().number_input[0].value == 3
    assert app.number_input[0].key != first
    assert app.number_input[0].set_value(6).run().session_state["value"] == 6


def test_a_change_whose_callback_is_cut_short_is_not_lost():
    app = started()
    app.session_state["cut short"] = True
    app.number_input[0].set_value(6).run()
    assert (app.session_state["value"], app.number_input[0].value) == (6, 6)
