"""Stands for one web request of test/support/login-flows.ts: it calls a visit's method as TypeScript names it."""

import dataclasses
import json
import os
import re

import plinth


def snake(name):
    return re.sub("[A-Z]", lambda letter: f"_{letter[0].lower()}", name)


def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    if dataclasses.is_dataclass(value) or isinstance(value, tuple):
        fields = value._asdict() if isinstance(value, tuple) else vars(value)
        return {re.sub("_(.)", lambda letter: letter[1].upper(), name): item for name, item in fields.items()}
    return value


request = json.loads(os.environ["REQUEST"])
args = request["args"]
has_options = args and isinstance(args[-1], dict) and "rawId" not in args[-1]
options = {snake(name): value for name, value in args.pop().items()} if has_options else {}
with plinth.connect(request["address"], key=request["key"]) as client:
    visit = client.visit(f'theme={{"dark": true}}; {request["cookie"]}')
    try:
        outcome = {"result": plain(getattr(visit, snake(request["method"]))(*args, **options))}
    except plinth.PlinthError as error:
        outcome = {"reason": error.reason}
print(json.dumps({**outcome, "setCookies": visit.set_cookies}, default=str))
