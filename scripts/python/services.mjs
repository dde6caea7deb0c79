// Writes plinth/services.py: a class for each service, with a typed method for each RPC.
import { basename } from "node:path";
import { annotations, docstring, HEADER } from "./types.mjs";

const OPTIONS = { timeout: "float", retries: "int", metadata: "t.Mapping[str, str]" };

const snakeCase = (name) => name.replace(/\B[A-Z]/g, "_$&").toLowerCase();
const moduleOf = ({ file }) => `${basename(file.name)}_pb2`;
const stubOf = (message) => `${moduleOf(message)}.${message.name}`;
/** A field that is named like a call's option gets an underscore, as does a method that is named like a keyword. */
const parameterOf = ({ name }) => (Object.hasOwn(OPTIONS, name) ? `${name}_` : name);
const nameOf = ({ name }) => snakeCase(name).replace(/^import$/, "import_");

export function servicesModule(api) {
  const { sentField, sentMessage } = annotations(api, "types.");

  function methodOf(method) {
    const { input, output, methodKind, parent } = method;
    const streamsRequests = ["client_streaming", "bidi_streaming"].includes(methodKind);
    const send = { unary: "_unary", client_streaming: "_upload" }[methodKind] ?? "_stream";
    const parameters = [
      "self",
      ...(streamsRequests
        ? [`requests: t.Iterable[${sentMessage(input)}]`, "*"]
        : ["*", ...input.fields.map((field) => `${parameterOf(field)}: ${sentField(field)} = None`)]),
      ...Object.entries(OPTIONS).map(([name, type]) => `${name}: ${type} | None = None`),
    ];
    const result = send === "_stream" ? `Stream[types.${output.name}]` : `types.${output.name}`;
    const fields = input.fields.map((field) => `"${field.name}": ${parameterOf(field)}`).join(", ");
    const traits = [
      `"/${parent.typeName}/${method.name}", ${stubOf(input)}, ${stubOf(output)}`,
      ...(method.idempotency ? ["is_idempotent=True"] : []),
      ...(streamsRequests ? ["streams_requests=True"] : []),
    ];
    return [
      `    def ${nameOf(method)}(`,
      ...parameters.map((parameter) => `        ${parameter},`),
      `    ) -> ${result}:`,
      ...docstring(api.commentOf(method), "        "),
      `        _result: ${result} = self.${send}(`,
      `            Method(${traits.join(", ")}),`,
      `            ${streamsRequests ? "requests" : `{${fields}}`},`,
      `            CallOptions(${Object.keys(OPTIONS).join(", ")}),`,
      "        )",
      "        return _result",
    ].join("\n");
  }

  const classOf = (service) =>
    [
      [`class ${service.name}(Service):`, ...docstring(api.commentOf(service), "    ")].join("\n"),
      ...service.methods.map(methodOf),
    ].join("\n\n");
  const messages = api.services.flatMap(({ methods }) => methods.flatMap(({ input, output }) => [input, output]));

  return `${HEADER}
"""A class for each service, with a method for each RPC."""

from __future__ import annotations

import datetime as dt
import typing as t

from . import types
from ._connection import Connection
from ._service import CallOptions, Service
from ._streams import Method, Stream
from .v1 import ${[...new Set(messages.map(moduleOf))].sort().join(", ")}


${api.services.map(classOf).join("\n\n\n")}


class Services:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
${api.services.map(({ name }) => `        self.${snakeCase(name)} = ${name}(connection)\n`).join("")}`;
}
