// Every use that the SDK makes of the internals of grpc-js and Node. test/sdk/grpc-internals.unit.test.ts fails when one
// of them changes.
//
// The credentials' connector is the only place that sees a new socket, and the socket leads to its HTTP/2 session. Where
// a runtime hides the session, calls work as they do with plain grpc-js.
import { type ClientHttp2Session, type ClientHttp2Stream, constants, type Http2Session } from "node:http2";
import type { Socket } from "node:net";
import type { ChannelCredentials } from "@grpc/grpc-js";

/** Only its message shows that grpc-js sent a call nowhere, or that HTTP/2 refused it, as after a GOAWAY. */
export const UNSENT_MESSAGE =
  /^((\w+: )?No connection established|Name resolution failed|Stream refused by server|Failed to start HTTP\/2 stream)/;
/** grpc-js reports a stream or a connection that the peer has reset as INTERNAL or CANCELLED, with these messages. */
export const RESET_MESSAGE = /^(Received RST_STREAM|Call cancelled)/;

/** Servers and proxies take about 1,000 cancellations for an attack, and fail every call on that connection. */
const MAX_CANCELLATIONS = 500;

/**
 * Wraps credentials so that each connection is patched, and is dropped if the server has not answered within
 * `handshakeMs`.
 */
export function withHealthyConnections(credentials: ChannelCredentials, handshakeMs: number): ChannelCredentials {
  const wrapped: ChannelCredentials = Object.create(credentials);
  wrapped._createSecureConnector = (...args) => {
    const connector = credentials._createSecureConnector(...args);
    const connect = connector.connect.bind(connector);
    connector.connect = async (tcp) => {
      let socket: Socket | undefined;
      const giveUp = () => socket?.bytesRead || (socket ?? tcp).destroy(new Error("the server did not answer"));
      const timer = setTimeout(giveUp, handshakeMs).unref();
      tcp.on("error", () => {}).once("close", () => clearTimeout(timer));
      const connected = await connect(tcp);
      socket = connected.socket;
      // By then grpc-js has made the session, and has made no call on it yet.
      setImmediate(patchSession, socket);
      return connected;
    };
    return connector;
  };
  return wrapped;
}

function patchSession(socket: Socket): void {
  // The key under which a socket holds its session differs between versions of Node.
  const session = Reflect.ownKeys(socket)
    .map((key) => Reflect.get(socket, key) as ClientHttp2Session | undefined)
    .find((value) => typeof value?.goaway === "function");
  if (!session) return;
  keepPingsWorking(session);
  retireAfterCancellations(session);
}

/**
 * Node fails every ping after a GOAWAY, and grpc-js's keepalive then drops the connection with the calls that were to
 * finish on it. An empty SETTINGS frame is still sent, and must be acknowledged just as a ping is. The server uses this
 * too.
 */
export function keepPingsWorking(session: Http2Session): void {
  const ping = session.ping.bind(session);
  session.ping = ((onAck: (error: Error | null) => void) => {
    if (!session.closed) return ping(onAck);
    session.settings({}, onAck);
    return true;
  }) as typeof session.ping;
}

/**
 * Moves new calls to a new connection. The server cannot do so alone, as it never sees a cancellation that came late.
 */
function retireAfterCancellations(session: ClientHttp2Session): void {
  let cancellations = 0;
  function countedClose(this: ClientHttp2Stream, ...args: Parameters<ClientHttp2Stream["close"]>): void {
    if (++cancellations === MAX_CANCELLATIONS) {
      // This is what Node does when the server sends a GOAWAY.
      session.emit("goaway", constants.NGHTTP2_NO_ERROR);
      session.close();
    }
    Object.getPrototypeOf(this).close.apply(this, args);
  }
  const request = session.request.bind(session);
  session.request = (...args) => Object.assign(request(...args), { close: countedClose });
}
