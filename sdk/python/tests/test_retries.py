import signal
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import islice

import grpc
import pytest
from google.rpc import error_details_pb2, status_pb2

from plinth import PlinthError


def lose_response(forward, requests, context):
    list(forward())
    context.abort(grpc.StatusCode.UNAVAILABLE, "the connection broke")


def refuse(reason, status="UNAVAILABLE", *, started=False, after=0, wait=0):
    """Returns a fault that reads `after` requests, and then fails as the server does."""

    def fault(forward, requests, context):
        list(islice(requests, after))
        info, retry = error_details_pb2.ErrorInfo(reason=f"ERROR_REASON_{reason}"), error_details_pb2.RetryInfo()
        retry.retry_delay.FromTimedelta(timedelta(seconds=wait))
        details = status_pb2.Status()
        for detail in (info, retry):
            details.details.add().Pack(detail)
        trailers = [("x-request-id", "r"), ("grpc-status-details-bin", details.SerializeToString())]
        context.set_trailing_metadata(trailers if started else [*trailers, ("plinth-started", "false")])
        context.abort(grpc.StatusCode[status], reason)

    return fault


def break_after(count, *, cleanly=False):
    def fault(forward, requests, context):
        responses = forward()
        yield from islice(responses, count)
        responses.cancel()
        if not cleanly:
            context.abort(grpc.StatusCode.UNAVAILABLE, "the connection broke")

    return fault


def failure_of(call, **request):
    with pytest.raises(PlinthError) as caught:
        call(**request)
    return caught.value


@pytest.fixture
def relayed(connect, relay):
    return connect(relay.address)


def test_a_write_whose_response_is_lost_is_applied_once(relayed, relay):
    teas = relayed.collection("/Teas")
    relay.faults = [lose_response]
    id = teas.create({"stock": 0}).id
    relay.faults = [lose_response]
    assert teas.increment(id, {"stock": 1}).fields == {"stock": 1}
    relay.faults = [lose_response]
    assert teas.count() == 1
    relay.faults = [lose_response]
    teas.delete(id)
    assert relay.calls == 8


def test_any_other_write_is_repeated_only_if_it_never_started(relayed, relay, client):
    request = {"path": "/Teas/a", "increments": {"stock": 1}}
    relay.faults = [refuse("SHUTTING_DOWN"), refuse("OVERLOADED", "RESOURCE_EXHAUSTED"), lose_response]
    error = failure_of(relayed.object_store.put_object, **request)
    assert (error.status, error.never_started, relay.calls) == ("UNAVAILABLE", False, 3)
    assert client.collection("/Teas").get("a").fields == {"stock": 1}


def test_a_call_never_started_only_if_no_attempt_did(relayed, relay):
    for first, never_started in [(refuse("SHUTTING_DOWN"), True), (lose_response, False)]:
        relay.faults = [first, refuse("SHUTTING_DOWN")]
        assert failure_of(relayed.sites.get_caller, retries=1).never_started == never_started
    assert relay.calls == 4


def test_a_failed_worker_and_a_wait_beyond_the_timeout_end_the_retries(relayed, relay):
    relay.faults = [refuse("WORKER_FAILED", started=True), refuse("OVERLOADED", "RESOURCE_EXHAUSTED", wait=90.5)]
    assert failure_of(relayed.sites.get_caller).has_reason("WORKER_FAILED")
    assert failure_of(relayed.sites.get_caller, timeout=60).retry_after == 90.5
    assert relay.calls == 2


def test_a_request_stream_is_sent_again_from_its_start(relayed, relay):
    relay.faults = [refuse("SHUTTING_DOWN", after=2)]
    requests = ({"objects": [{"path": f"/Teas/{n}"}]} for n in range(5))
    assert [each.imported_count for each in relayed.object_store.import_(requests)] == [1, 2, 3, 4, 5]


def test_a_stream_is_not_repeated_after_a_response_or_beyond_its_buffer(relayed, relay):
    relay.faults = [break_after(1), refuse("SHUTTING_DOWN", after=33)]
    assert failure_of(lambda: list(relayed.object_store.export(path="/"))).status == "UNAVAILABLE"
    chunks = [{"chunk": bytes(2**17)}] * 40
    assert failure_of(relayed.image_cache.upload_image, requests=chunks).has_reason("SHUTTING_DOWN")
    assert relay.calls == 2


def test_watches_go_on_from_their_last_response(relayed, relay, client):
    relay.faults = [break_after(2), break_after(2, cleanly=True)]
    with relayed.collection("/Teas").watch() as changes:
        for id in "abcd":
            client.collection("/Teas").put(id, {})
        assert [change.id for change in islice(changes, 4)] == list("abcd")

    relay.faults = [break_after(2)]
    with relayed.content.watch_releases() as stream:
        next(stream)
        releases = []
        for name in "ab":
            client.content.save_draft(name=name, text=name)
            releases.append(client.content.publish(items=[{"name": name}]).release.id)
        assert list(islice((each.release.id for each in stream if each.release), 2)) == releases
    assert relay.calls == 5


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=lambda how: how.name)
def test_a_watch_and_a_write_outlast_a_restart(server, connect, how):
    patient = connect(retries=30)
    teas = patient.collection("/Teas")
    with ThreadPoolExecutor() as pool, connect(retries=0).collection("/Teas").watch() as changes:
        seen = pool.submit(lambda: [change.id for change in islice(changes, 3)])
        teas.put("before", {})
        with server.stopped(how):
            # The first call may still be sent on the broken connection.
            failure_of(patient.sites.get_caller, retries=1)
            # This write has no request id.
            during = pool.submit(patient.object_store.put_object, path="/Teas/during", increments={"n": 1})
            time.sleep(0.3)
        assert during.result(120).object.fields == {"n": 1}
        teas.put("after", {})
        assert seen.result(120) == ["before", "during", "after"]
