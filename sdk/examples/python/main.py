"""Resizes a photo, keeps a record of it, and reads an error's reason. See docs/sdks/languages.md."""

import os
import sys
from pathlib import Path

import grpc
from google.rpc.error_details_pb2 import ErrorInfo
from grpc_status import rpc_status

from plinth.v1.errors_pb2 import ERROR_REASON_NOT_FOUND, ErrorReason
from plinth.v1.image_ops_pb2 import TransformRequest
from plinth.v1.image_ops_pb2_grpc import ImageOpsStub
from plinth.v1.object_store_pb2 import GetObjectRequest, PutObjectRequest
from plinth.v1.object_store_pb2_grpc import ObjectStoreStub


def error_info(error):
    """The server's ErrorInfo. It is empty if the call never reached the server."""
    info = ErrorInfo()
    status = rpc_status.from_call(error)
    for detail in status.details if status else []:
        if detail.Is(ErrorInfo.DESCRIPTOR):
            detail.Unpack(info)
    return info


def run(channel, key, source, target):
    images, store = ImageOpsStub(channel), ObjectStoreStub(channel)
    call = {"metadata": [("authorization", f"Bearer {key}")], "timeout": 30}

    resize = TransformRequest(source={"data": source.read_bytes()}, steps=[{"resize": {"width": 720}}])
    image = images.Transform(resize, **call).image
    target.write_bytes(image.data)

    put = PutObjectRequest(path="/Photos/python")
    put.fields.update({"file": target.name, "width": image.width, "height": image.height})
    store.PutObject(put, **call)
    fields = store.GetObject(GetObjectRequest(path=put.path), **call).object.fields
    print(f"{fields['file']} is {fields['width']:.0f}x{fields['height']:.0f}")

    try:
        store.GetObject(GetObjectRequest(path="/Photos/missing"), **call)
    except grpc.RpcError as error:
        info = error_info(error)
        if info.reason != ErrorReason.Name(ERROR_REASON_NOT_FOUND):
            raise
        print(info.reason, info.metadata["name"])


def main():
    key = os.environ.get("PLINTH_KEY")
    if len(sys.argv) != 3 or not key:
        sys.exit("Usage: PLINTH_KEY=... python3 main.py INPUT OUTPUT")
    address = os.environ.get("PLINTH_GRPC_ADDRESS", "127.0.0.1:50051")
    # By default, gRPC accepts replies of only 4 MiB.
    with grpc.insecure_channel(address, [("grpc.max_receive_message_length", 40 << 20)]) as channel:
        try:
            run(channel, key, Path(sys.argv[1]), Path(sys.argv[2]))
        except grpc.RpcError as error:
            sys.exit(f"{error_info(error).reason or error.code().name}: {error.details()}")
        except OSError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
