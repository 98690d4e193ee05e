from concurrent.futures import ThreadPoolExecutor

from werkzeug.test import Client
from werkzeug.wrappers import Response

from wearline.pages.web.starting import Starting


def test_a_page_gets_a_note_and_other_requests_wait_for_the_app():
    front = Starting()
    assert "Wearline is starting" in Client(front).get("/remaining-life").text
    with ThreadPoolExecutor() as pool:
        waiting = [pool.submit(Client(front).get, path) for path in ("/healthz", "/api/v1/assets")]
        front.hand_over(Response("the app"))
    assert [answer.result().text for answer in waiting] == ["the app", "the app"]
    assert Client(front).get("/remaining-life").text == "the app"
