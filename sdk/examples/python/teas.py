"""A typical task. ../teas.mjs is the same in TypeScript."""

import os
from datetime import datetime, timezone
from pathlib import Path

from plinth import PlinthError, connect, where

with connect(os.getenv("PLINTH_GRPC_ADDRESS"), key=os.getenv("PLINTH_KEY")) as client:
    teas = client.collection("/Teas")
    teas.put("sencha", {"name": "Sencha", "stock": 3, "added": datetime.now(timezone.utc)})
    teas.update("sencha", lambda tea: {**tea, "stock": tea["stock"] - 1})
    for tea in teas.search(where("stock").gt(0), order_by=["name"]):
        print(tea.fields["name"], tea.fields["stock"])

    photo = Path("photo.jpg").read_bytes()
    image = client.image_ops.transform(source={"data": photo}, steps=[{"resize": {"width": 720}}]).image
    Path("small.jpg").write_bytes(image.data)
    print(image.width, image.height)

    try:
        teas.delete("missing")
    except PlinthError as error:
        if not error.has_reason("NOT_FOUND"):
            raise
        print(error.reason, error.metadata["name"])
