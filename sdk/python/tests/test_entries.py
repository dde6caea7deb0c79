from datetime import datetime, timedelta, timezone

import pytest

from plinth import EntryTarget, PlinthError, where

DAY = datetime(2030, 1, 31, tzinfo=timezone.utc)


@pytest.fixture
def articles(client):
    authors, articles = client.entries("authors/"), client.entries("articles/", dates=["date"])
    authors.define(fields=[{"name": "name", "type": "FIELD_TYPE_TEXT"}])
    articles.define(
        fields=[
            {"name": "title", "type": "FIELD_TYPE_TEXT", "required": True, "search_weight": 1},
            {"name": "date", "type": "FIELD_TYPE_TIME"},
            {"name": "author", "references": "authors/"},
            {"name": "shop", "references": "/Shops"},
            {"name": "body", "type": "FIELD_TYPE_MARKDOWN"},
        ]
    )
    client.collection("/Shops").put("kyoto", {"city": "Kyoto"})
    authors.save_draft("ann", {"name": "Ann"})
    authors.publish("ann")
    body = "[Ann](plinth:entry/authors/ann)"
    articles.save_draft("green", {"title": "Green tea", "date": DAY, "author": "ann", "shop": "kyoto", "body": body})
    articles.save_draft("green", {"title": "Grüner Tee"}, locale="de")
    articles.save_draft("2030/black", {"title": "Black tea"}, locale="en")
    articles.publish(["green", "2030/black"])
    return articles


def titles(docs):
    return [doc.fields["title"] for doc in docs]


def test_reads_follow_the_locale_and_the_fallback(client, articles):
    assert titles(articles.search()) == ["Green tea"]
    german = client.entries("articles/", locale="de-CH", fallback=["en"])
    assert titles(german.search(order_by=["-title"], page_size=1)) == ["Grüner Tee", "Black tea"]
    assert titles(german.get_many(["green", "none", "", None, "2030/black"])) == ["Grüner Tee", "Black tea"]
    assert (german.count(), german.count(fallback=[]), german.get("green", locale="").locale) == (2, 1, "")
    assert articles.count(where("date").eq(DAY)) == 1
    assert (articles.definition().prefix, client.entries("other/").definition()) == ("articles/", None)


def test_a_page_has_highlights_and_facets(articles):
    page = articles.page(query="green", highlight=True, aggregations=[{"count_by": "author"}], locale="en")
    assert (titles(page.docs), page.docs[0].highlights[0].field) == (["Green tea"], "title")
    assert [(found.value, found.object_count) for found in page.results[0].value_counts] == [("ann", 1)]


def test_targets_are_put_in_place_and_saved_as_ids(articles):
    doc = articles.get("green", expand=["author", "shop", "body"], locale="en")
    assert isinstance(doc.fields["author"], EntryTarget)
    assert (doc.fields["author"].fields, doc.fields["shop"].fields) == ({"name": "Ann"}, {"city": "Kyoto"})
    assert (doc.fields["date"], doc.linked["authors/ann"].fields["name"]) == (DAY, "Ann")
    articles.save_draft("green", doc.fields, etag=doc.etag)
    assert articles.get("green", preview=True).fields == articles.get("green").fields
    with pytest.raises(PlinthError) as raised:
        articles.save_draft("green", {}, etag=doc.etag)
    assert raised.value.has_reason("ETAG_MISMATCH")


def test_views_and_the_next_change(client, articles):
    tomorrow = datetime.now(timezone.utc).replace(microsecond=0) + timedelta(days=1)
    articles.save_draft("white", {"title": "White tea"})
    articles.publish("white", publish_time=tomorrow)
    assert articles.page().next_change_time == articles.get("green").next_change_time == tomorrow
    previewing = client.entries("articles/", preview_token=client.content.create_preview_token().preview_token)
    assert (previewing.count(), previewing.count(preview=False), articles.count(as_of=tomorrow)) == (2, 1, 2)
    articles.save_draft("green", {})
    articles.discard_draft("green")
    assert articles.publish("green") is articles.publish([]) is None
    assert len(articles.unpublish("green").withdrawn_items) == 2


def test_an_entry_read_in_a_fallback_is_edited_in_its_own_locale(client, articles):
    german = client.entries("articles/", locale="de", fallback=["en"])
    doc = german.get("2030/black", preview=True)
    for call, message in [
        (lambda: articles.save_draft(doc.id, doc.fields, etag=doc.etag), 'in the locale "en"'),
        (lambda: articles.save_draft(doc.id, doc.fields), "exists only in locales such as 'en'"),
        (lambda: german.save_draft(doc, doc.fields), "read in a fallback"),
    ]:
        with pytest.raises(PlinthError, match=message):
            call()
    saved = articles.save_draft(doc, {"title": "Assam"})
    with pytest.raises(PlinthError, match="has changed since"):
        articles.save_draft(doc, {})
    assert german.save_draft(doc, {"title": "Schwarztee"}, locale="de").locale == "de"
    assert [item.locale for item in articles.publish(saved).items] == ["en"]
    assert articles.save_draft(doc.id, {}, locale="").locale == ""


def test_wrong_arguments_are_named(client, articles):
    for call, message in [
        (lambda: articles.get(7), "id must be a str"),
        (lambda: articles.save_draft("", {}), "id must be a str that is not empty"),
        (lambda: articles.save_draft("a", {"n": float("nan")}), "fields.n must be a finite number"),
        (lambda: articles.publish(["a", "b"], etag="1"), "etag belongs to one entry"),
        (lambda: articles.count(fallback="en"), "must be a list"),
        (lambda: client.entries("article/").save_draft("a", {"tags": 7}), "content type"),
        (lambda: client.entries("articles/2030/").save_draft("a", {}), "prefix must be the content type's own"),
        (lambda: client.entries("articles/2030/").get("black"), "prefix must be the content type's own"),
        (lambda: client.entries("articles/gr").page(), "prefix must be the content type's own"),
    ]:
        with pytest.raises(PlinthError, match=message):
            call()
