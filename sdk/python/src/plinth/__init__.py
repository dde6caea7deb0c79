"""A typed client for Plinth.

with plinth.connect("127.0.0.1:50051", key=key) as client:
    client.collection("/Teas").put("sencha", {"name": "Sencha", "stock": 3})
"""

from ._client import Client, connect
from ._collection import Change, Collection, Doc, Page, Watch
from ._connection import Tls
from ._entries import Entries, EntryDoc, EntryPage
from ._errors import FieldViolation, PlinthError
from ._filters import all_of, any_of, expression, field_path, has_child, not_, where
from ._highlights import TextPart, split_highlights
from ._paginate import paginate
from ._streams import Stream
from ._target import EntryTarget, Target
from ._visit import SignUp, Visit
from ._visit_logins import FinishedLogin

__all__ = [
    "Change",
    "Client",
    "Collection",
    "Doc",
    "Entries",
    "EntryDoc",
    "EntryPage",
    "EntryTarget",
    "FieldViolation",
    "FinishedLogin",
    "Page",
    "PlinthError",
    "SignUp",
    "Stream",
    "Target",
    "TextPart",
    "Tls",
    "Visit",
    "Watch",
    "all_of",
    "any_of",
    "connect",
    "expression",
    "field_path",
    "has_child",
    "not_",
    "paginate",
    "split_highlights",
    "where",
]
