import enum
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import refused

from plinth import (
    FieldViolation,
    PlinthError,
    all_of,
    any_of,
    expression,
    field_path,
    has_child,
    not_,
    split_highlights,
    where,
)


@pytest.fixture
def teas(client):
    teas = client.collection("/Teas")
    teas.put("assam", {"name": "Black Assam", "stock": 0})
    teas.put("matcha", {"name": "Green matcha", "stock": 5, "prices": {"v1.2": 9}})
    teas.put("sencha", {"name": "Green sencha", "stock": 3})
    teas.child("sencha", "Reviews").put("1", {"stars": 5})
    return teas


def test_writes(teas):
    made = teas.create({"name": "Oolong", "stock": 1, "old": True})
    assert teas.get(made.id) == made
    with refused("ALREADY_EXISTS"):
        teas.create({}, id=made.id)
    teas.patch(made.id, {"name": "Wulong"}, set_fields={"stats.sold": 2}, remove_fields=["old"])
    teas.increment(made.id, {"stats.sold": 1})
    assert teas.increment(made.id, {"stock": -1}).fields == {"name": "Wulong", "stock": 0, "stats": {"sold": 3}}
    with refused("ETAG_MISMATCH"):
        teas.put(made.id, {}, etag=made.etag)
    with refused("ETAG_MISMATCH"):
        teas.delete(made.id, etag=made.etag)
    teas.delete(made.id)
    with refused("NOT_FOUND"):
        teas.increment(made.id, {"stock": 1})
    with refused("WOULD_LOSE_DATA"):
        teas.delete("sencha")
    teas.delete("sencha", recursive=True)
    assert [doc.id for doc in teas.get_many(["matcha", "sencha", "assam"])] == ["matcha", "assam"]


def test_a_refused_write_lists_its_violations(client):
    rows = {"name": "rows", "type": "FIELD_TYPE_OBJECT", "list": True, "fields": [{"name": "n", "required": True}]}
    client.object_store.define_collection(collection="/Tables", fields=[rows], strict=True)
    with pytest.raises(PlinthError) as caught:
        client.collection("/Tables").put("a", {"rows": [{"n": 1}, {}], "extra": 1})
    assert caught.value.violations == [
        FieldViolation("fields.rows[1].n", "is required", "REQUIRED"),
        FieldViolation("fields.extra", "is not declared", "UNDECLARED"),
    ]


def test_none_does_not_empty_an_object(teas):
    with pytest.raises(TypeError, match="must return"):
        teas.update("sencha", lambda fields: fields.update(stock=9))
    with refused("FIELD_INVALID", field="fields"):
        teas.put("sencha", None)
    assert teas.get("sencha").fields["stock"] == 3


def test_concurrent_updates_lose_nothing(teas):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: teas.update("assam", lambda tea: {**tea, "stock": tea["stock"] + 1}), range(12)))
    assert teas.get("assam").fields["stock"] == 12


def test_filters(teas):
    stock, name = where("stock"), where("name")
    for condition, initials in [
        *[(stock.eq(3), "s"), (stock.ne(3), "am"), (stock.lt(3), "a"), (stock.le(3), "as"), (stock.gt(3), "m")],
        *[(stock.ge(3), "ms"), (stock.between(0, 3), "as"), (stock.one_of({0, 5}), "am"), (stock.none_of([0]), "ms")],
        *[(name.word("green"), "ms"), (name.word("gre"), ""), (name.word_start("sen"), "s")],
        *[
            (name.contains("cha"), "ms"),
            (name.starts_with("Bl"), "a"),
            (where(field_path("prices", "v1.2")).exists(), "m"),
        ],
        *[(all_of("", None, False), "ams"), (any_of(None), ""), (all_of(stock.gt(0), "", not_(stock.eq(5))), "s")],
        *[(any_of(stock.eq(0), stock.eq(5)), "am"), (has_child("Reviews", where("stars").eq(5)), "s")],
        (expression("stock > :least and name wq :words", least=0, words="sencha"), "s"),
    ]:
        assert "".join(doc.id[0] for doc in teas.search(condition)) == initials, condition
    with refused("FIELD_INVALID", field="name"):
        name.one_of("Green")
    with refused("FIELD_INVALID"):
        teas.count(all_of({}))


def test_pythons_operators_cannot_drop_a_condition():
    stock = where("stock")
    for mistake in [lambda: stock.gt(0) and stock.lt(5), lambda: not_(stock.eq(0)) or None, lambda: not stock.eq(0)]:
        with pytest.raises(TypeError, match="all_of"):
            mistake()
    for mistake in [lambda: stock == 3, lambda: stock != 3]:
        with pytest.raises(TypeError, match=r"\.eq\(value\)"):
            mistake()


def test_pages(teas):
    assert [doc.id for doc in teas.search(order_by=["-stock"], page_size=1)] == ["matcha", "sencha", "assam"]
    first = teas.page(page_size=2, count=True, fields=["stock"])
    last = teas.page(page_token=first.next_page_token)
    assert ([doc.fields for doc in first.docs], first.total_size) == ([{"stock": 0}, {"stock": 5}], 3)
    assert ([doc.id for doc in last.docs], last.next_page_token, last.total_size) == (["sencha"], "", None)


@pytest.mark.parametrize(
    "id", ["sencha/Reviews/1", "*", "", ".", "..", "sencha\n", "\ud800", "é" * 101, None, ["a"]], ids=ascii
)
def test_an_id_from_a_visitor_reaches_no_other_object(teas, id):
    reviews = teas.child(id, "Reviews")
    assert (teas.get(id), reviews.get("1"), reviews.count(), list(reviews.search())) == (None, None, 0, [])
    assert reviews.child("1", "Votes").count() == 0
    for write in (lambda: teas.put(id, {}), lambda: teas.delete(id), lambda: teas.increment(id, {"stars": 1})):
        with refused("FIELD_INVALID", field="id"):
            write()
    for call in (lambda: reviews.put("1", {}), lambda: reviews.create({}), reviews.watch):
        with refused("FIELD_INVALID"):
            call()


def test_an_id_is_a_str(teas):
    for id in (7, uuid.UUID(int=7)):
        with refused("FIELD_INVALID", field="id"):
            teas.get(id)
    with refused("FIELD_INVALID", field="ids"):
        teas.get_many("sencha")
    assert teas.get(enum.Enum("Kind", {"GREEN": "sencha"}, type=str).GREEN).id == "sencha"


def test_a_watch_yields_the_collections_own_changes_until_it_is_closed(teas):
    with teas.watch() as changes:
        teas.child("sencha", "Reviews").put("2", {})
        teas.put("oolong", {"stock": 1})
        teas.increment("oolong", {"stock": 1})
        teas.delete("oolong")
        seen = [next(changes) for _ in range(3)]
        threading.Timer(0.1, changes.close).start()
        assert list(changes) == []
    summary = [(change.kind, change.id, change.doc and change.doc.fields["stock"]) for change in seen]
    assert summary == [("created", "oolong", 1), ("updated", "oolong", 2), ("deleted", "oolong", None)]
    with teas.watch(resume_token=seen[0].resume_token) as again:
        assert next(again).doc == seen[1].doc


def test_expand(client):
    def reference(name, collection, **more):
        return {"name": name, "type": "FIELD_TYPE_TEXT", "references": collection, **more}

    authors, posts = client.collection("/Authors"), client.collection("/Posts", dates=["author.born"])
    authors.define(fields=[reference("mentor", "/Authors")])
    posts.define(fields=[reference("author", "/Authors"), reference("readers", "/Authors", list=True)])
    authors.put("bob", {"name": "Bob", "age": 30})
    authors.put("ann", {"name": "Ann", "born": "1990-01-31T00:00:00Z", "mentor": "bob"})
    stored = posts.put("a", {"title": "A", "author": "ann", "readers": ["bob", "ann"]}).fields

    expand = ["author.mentor", "readers"]
    post = posts.get("a", expand=expand)
    author = post.fields["author"]
    assert (author.id, author.fields["born"].year, author.fields["mentor"].fields["name"]) == ("ann", 1990, "Bob")
    assert [reader.fields["name"] for reader in post.fields["readers"]] == ["Bob", "Ann"]
    assert list(posts.search(where("author.name").eq("Ann"), expand=expand)) == [post]
    chosen = posts.get("a", expand=["author"], fields=["author.name"])
    assert chosen.fields["author"].fields == {"name": "Ann"}
    assert posts.put("a", post.fields).fields == stored

    referrers = sorted((one.path, one.field) for one in authors.referrers("bob"))
    assert referrers == [("/Authors/ann", "mentor"), ("/Posts/a", "readers")]
    assert list(posts.referrers("a")) == []
    with refused("NOT_FOUND"):
        list(authors.referrers("nobody"))


def test_a_collection_acts_for_a_session(client):
    client.identity.put_user_type(user_type={"password": {"bcrypt_cost": 4}}, replace=True)
    client.identity.create_user(id="ann", fields={"email": "ann@example.com"}, password="marble otter 47")
    token = client.identity.login(name="ann@example.com", password="marble otter 47").token
    notes = client.collection("/Notes")
    notes.define(owner_field="owner")
    notes.put("bobs", {"owner": "bob"})
    notes.child("bobs", "Replies").put("r", {})
    own = notes.as_session(token)
    with own.watch() as changes:
        notes.patch("bobs", {"n": 1})
        assert own.create({}, id="anns").fields == {"owner": "ann"}
        assert next(changes).id == "anns"
    assert [doc.id for doc in own.search()] == ["anns"]
    assert own.child("bobs", "Replies").count() == 0
    assert [own.as_session(other).count() for other in (None, "", "unknown", "é\n")] == [0, 0, 0, 0]
    assert notes.count() == 2


def test_query(teas):
    teas.define(fields=[{"name": "name", "search_weight": 1}], search_language="en")
    teas.patch("sencha", {"name": "🍵 Green sencha"})
    page = teas.page(query="green senhca", highlight=True)
    assert (page.partial, page.corrected_query) == (False, "green sencha")
    [doc] = page.docs
    parts = split_highlights(doc.fields["name"], doc.highlights[0].ranges)
    assert parts == [("🍵 ", False), ("Green", True), (" ", False), ("sencha", True)]
    assert teas.page(query="black zebra").partial
    assert [doc.id for doc in teas.search(query="greens", order_by=["stock"], page_size=1)] == ["sencha", "matcha"]
    assert teas.count(query="black matcha", query_match="QUERY_MATCH_ALL") == 0
