// What grpc-js lacks to keep a connection healthy. This file alone uses its internals and Node's: the credentials'
// connector is the only place that sees a new socket, and the socket leads to its HTTP/2 session. Where a runtime
// hides the session, calls work as they do with plain grpc-js.
import { type ClientHttp2Session, type ClientHttp2Stream, constants } from "node:http2";
import type { Socket } from "node:net";
import type { ChannelCredentials } from "@grpc/grpc-js";

/** Servers and proxies take about 1,000 cancellations for an attack, and fail every call on that connection. */
const MAX_CANCELLATIONS = 500;

/** The same credentials, whose connections are given up if the server has not answered within `handshakeMs`. */
export function withHealthyConnections(credentials: ChannelCredentials, handshakeMs: number): ChannelCredentials {
  const wrapped: ChannelCredentials = Object.create(credentials);
  wrapped._createSecureConnector = (...given) => {
    const connector = credentials._createSecureConnector(...given);
    const connect = connector.connect.bind(connector);
    connector.connect = async (tcp) => {
      let socket: Socket | undefined;
      const giveUp = () => socket?.bytesRead || (socket ?? tcp).destroy(new Error("the server did not answer"));
      const timer = setTimeout(giveUp, handshakeMs).unref();
      tcp.on("error", () => {}).once("close", () => clearTimeout(timer));
      const connected = await connect(tcp);
      socket = connected.socket;
      // By then grpc-js has made the session, and has made no call on it yet.
      setImmediate(adopt, socket);
      return connected;
    };
    return connector;
  };
  return wrapped;
}

function adopt(socket: Socket): void {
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
 * finish on it. An empty SETTINGS frame is still sent, and must be acknowledged just as a ping is.
 */
function keepPingsWorking(session: ClientHttp2Session): void {
  const ping = session.ping.bind(session);
  session.ping = ((onAnswer: (error: Error | null) => void) => {
    if (!session.closed) return ping(onAnswer);
    session.settings({}, onAnswer);
    return true;
  }) as typeof session.ping;
}

/** Moves new calls to a new connection. The server cannot do so alone, as it never sees a cancellation that came late. */
function retireAfterCancellations(session: ClientHttp2Session): void {
  let cancellations = 0;
  function countedClose(this: ClientHttp2Stream, ...given: Parameters<ClientHttp2Stream["close"]>): void {
    if (++cancellations === MAX_CANCELLATIONS) {
      // This is what Node does when the server sends a GOAWAY.
      session.emit("goaway", constants.NGHTTP2_NO_ERROR);
      session.close();
    }
    Object.getPrototypeOf(this).close.apply(this, given);
  }
  const request = session.request.bind(session);
  session.request = (...given) => Object.assign(request(...given), { close: countedClose });
}
