import dataclasses
import importlib
import pkgutil
import queue
import re
from datetime import datetime, timedelta, timezone

import grpc
import pytest
from support import ROOT_KEY, refused

import plinth.v1
from plinth import PlinthError, paginate, types
from plinth._messages import from_message, to_message
from plinth.v1.sites_pb2 import GetCallerRequest
from plinth.v1.sites_pb2_grpc import SitesStub

FILES = [
    importlib.import_module(f"plinth.v1.{module.name}")
    for module in pkgutil.iter_modules(plinth.v1.__path__)
    if module.name.endswith("_pb2")
]
BLANK = {"blank": {"width": 8, "height": 4}}


def snake_case(name):
    return "import_" if name == "Import" else re.sub(r"\B([A-Z])", r"_\1", name).lower()


def test_every_rpc_reaches_the_server(connect):
    methods = [
        method for file in FILES for each in file.DESCRIPTOR.services_by_name.values() for method in each.methods
    ]
    assert len(methods) > 100
    stranger = connect(key="wrong")
    for method in methods:
        call = getattr(getattr(stranger, snake_case(method.containing_service.name)), snake_case(method.name))
        arguments = [[{}]] if "Iterable" in call.__annotations__.get("requests", "") else []
        with refused("API_KEY_INVALID"):
            next(call(*arguments))


def test_every_dataclass_fits_its_message():
    classes = [getattr(file, name) for file in FILES for name in file.DESCRIPTOR.message_types_by_name]
    readable = [each for each in classes if hasattr(types, each.DESCRIPTOR.name)]
    assert len(readable) > 100
    for message_type in readable:
        assert to_message(message_type, from_message(message_type())) == message_type()


def test_the_generated_stubs_work_by_themselves(server):
    with grpc.insecure_channel(server.address) as channel:
        caller = SitesStub(channel).GetCaller(GetCallerRequest(), metadata=[("authorization", f"Bearer {ROOT_KEY}")])
    assert "root" in caller.scopes


def test_requests_and_responses_hold_plain_values(client):
    expiry = datetime(2100, 1, 2, 3, 4, 5, tzinfo=timezone(timedelta(hours=2)))
    assert client.sites.create_api_key(scopes=["objects:read"], expire_time=expiry).api_key.expire_time == expiry
    assert client.sites.create_api_key(scopes=("objects:read",)).api_key.expire_time is None

    user = client.identity.create_user(fields={"email": "ann@example.com", "age": 41}, password="marble otter 47").user
    assert repr(dataclasses.asdict(user)["fields"]["age"]) == "41"

    steps = [{"resize": {"width": 2, "height": 2, "fit": "FIT_COVER"}}]
    image = client.image_ops.transform(source=BLANK, steps=steps, output={"format": "IMAGE_FORMAT_PNG"}).image
    assert (image.format, image.width, image.data[1:4]) == ("IMAGE_FORMAT_PNG", 2, b"PNG")

    image_id = client.image_cache.store_image(source={"data": image.data}).image_id
    assert client.image_cache.deliver(source={"image_id": image_id}, max_age=timedelta(minutes=5)).url


def test_a_part_of_a_response_can_be_sent_back(client):
    field = {"name": "stock", "type": "FIELD_TYPE_INTEGER", "min_value": 0, "default_value": 0}
    first = client.collection("/Teas").define(fields=[field])
    assert (first.fields[0].min_value, first.fields[0].max_value, first.fields[0].default_value) == (0, None, 0)
    assert client.collection("/Cups").define(fields=first.fields).fields == first.fields


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"source": {"data": "text"}}, "source.data"),
        ({"source": {**BLANK, "data": b""}}, "source.data"),
        ({"source": {"imageId": "a"}}, "source.imageId"),
        ({"source": b"bytes"}, "source"),
        ({"source": {"allow_partial": "no"}}, "source.allow_partial"),
        ({"source": {"image_id": "\ud800"}}, "source.image_id"),
        ({"source": {"fetch": {"cookies": {"a": 1}}}}, "source.fetch.cookies.a"),
        ({"steps": {"resize": {}}}, "steps"),
        ({"steps": [None]}, "steps[0]"),
        ({"steps": [{"resize": {"fit": "cover"}}]}, "steps[0].resize.fit"),
        *[({"steps": [{"resize": {"width": bad}}]}, "steps[0].resize.width") for bad in (1.5, -1, 2**32, True, "1")],
    ],
)
def test_a_wrong_field_is_refused_by_its_path(client, fields, field):
    with refused("FIELD_INVALID", field=field) as caught:
        client.image_ops.transform(**fields)
    assert caught.value.request_id is None


def test_a_naive_time_a_text_for_a_list_and_an_unknown_argument_are_refused(client):
    with refused("FIELD_INVALID", field="expire_time"):
        client.sites.create_api_key(scopes=["*"], expire_time=datetime.fromisoformat("2100-01-01"))
    with refused("FIELD_INVALID", field="order_by"):
        client.object_store.search(collection="/Teas", order_by="name")
    with pytest.raises(TypeError, match="eTag"):
        client.object_store.delete_object(path="/Teas/a", eTag="1")


def test_paginate_goes_through_every_page(client):
    for name in "abcde":
        client.collection(f"/{name}").put("1", {})
    assert list(paginate(client.object_store.list_collections, "names", path="/", page_size=2)) == list("abcde")


def test_a_response_may_pass_4_mib(client):
    source = {"blank": {"width": 1500, "height": 1000, "channels": 4}}
    assert len(client.image_ops.transform(source=source, output={"format": "IMAGE_FORMAT_RAW"}).image.data) == 6_000_000


def test_streams_in_both_directions(client):
    client.collection("/Teas").put("a", {"n": 1})
    [exported] = client.object_store.export(path="/Teas")
    copies = [dataclasses.replace(each, path="/Cups/b", id="b") for each in exported.objects]
    assert [each.imported_count for each in client.object_store.import_([{"objects": copies}])] == [1]
    assert client.collection("/Cups").get("b").create_time == exported.objects[0].create_time
    with refused("FIELD_INVALID", field="requests"):
        client.object_store.import_({"objects": copies})


def test_an_upload_whose_source_fails_stores_nothing(client):
    data = client.image_ops.transform(source=BLANK, output={"format": "IMAGE_FORMAT_PNG"}).image.data

    def failing():
        yield {"chunk": data}
        raise OSError("the disk is gone")

    with pytest.raises(OSError, match="the disk is gone"):
        client.image_cache.upload_image(failing())
    with refused("FIELD_INVALID", field="chunk"):
        client.image_cache.upload_image([{"chunk": data}, {"chunk": "text"}])
    assert client.image_cache.list_images().images == []
    assert client.image_cache.upload_image([{"chunk": data[:9]}, {"chunk": data[9:]}]).info.width == 8


def test_a_stream_ends_at_its_timeout_and_fails_when_its_client_closes(client):
    with refused("DEADLINE_EXCEEDED"):
        list(client.object_store.watch(path="/Teas", timeout=0.2))
    stream = client.object_store.watch(path="/Teas")
    next(stream)
    client.close()
    with pytest.raises(PlinthError) as caught:
        next(stream)
    assert caught.value.status == "CANCELLED"


def test_a_page_runs_an_object_of_the_caller(client):
    steps = queue.SimpleQueue()
    steps.put({"start": {"page": {"template": '<%Twice a="<b>"%>'}, "objects": ["Twice"]}})
    for response in client.pages.render_page_with_objects(iter(steps.get, None)):
        if response.run:
            a = response.run.args["a"]
            steps.put(
                {
                    "run_number": response.run_number,
                    "result": {"parts": [{"held_number": a.number}, {"outside": a.text}]},
                }
            )
        elif response.page:
            steps.put(None)
    assert response.page.text == "<b>&lt;b&gt;"
