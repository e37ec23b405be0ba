from cellkit.display import Summary
from cellkit.messages import Call, Message


def test_a_remedy_is_set_as_code_and_a_name_stays_text():
    note = Message("Machine `<b>` owns nothing.", Call("advise(shop)"))
    html = Summary("Design", (), (), [note, "Part `7` is idle."]).html()
    assert "Machine `&lt;b&gt;` owns nothing. Call <code>advise(shop)</code>." in html
    assert "Part `7` is idle." in html
