"""What several tests answer or pass."""


def searx_reply(*contents):
    results = [
        {"url": f"https://site{at}.example/", "title": "A page", "content": text} for at, text in enumerate(contents)
    ]
    return {"results": results, "unresponsive_engines": []}


def unknown(phrase):
    """The frequency of any phrase in an empty memory."""
    return 0
