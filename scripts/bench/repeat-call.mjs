import { connect } from "node:http2";

const CONNECTIONS = 8;

/**
 * Returns a function that repeats one call over plain HTTP/2. Through grpc-js, uploads at ten times the server's capacity
 * would take the cores from the server. An error has `isRefusal` if it is OVERLOADED with a RetryInfo.
 */
export async function repeatCall(stage, plinth, service, name, scope, request) {
  const { secret } = await plinth.sites.createApiKey({ scopes: [scope] });
  const { name: method, requestType } = service.methods[name];
  const frame = Buffer.concat([Buffer.alloc(5), requestType.encode(requestType.fromPartial(request)).finish()]);
  frame.writeUInt32BE(frame.length - 5, 1);
  const headers = {
    ":method": "POST",
    ":path": `/${service.fullName}/${method}`,
    "content-type": "application/grpc",
    te: "trailers",
    authorization: `Bearer ${secret}`,
  };
  // All streams send the one buffer, which Node counts for each of them.
  const open = () => connect(`http://${plinth.address}`, { maxSessionMemory: 100_000 }).on("error", () => {});
  const sessions = Array.from({ length: CONNECTIONS }, open);
  for (const session of sessions) stage.defer(() => session.destroy());
  let count = 0;
  return () =>
    new Promise((resolve, reject) => {
      const stream = sessions[count++ % CONNECTIONS].request(headers);
      function settle({ "grpc-status": status, "grpc-message": message, "grpc-status-details-bin": encoded = "" }) {
        if (status === undefined) return;
        if (status === "0") return resolve();
        const details = Buffer.from(encoded, "base64");
        const isRefusal = details.includes("ERROR_REASON_OVERLOADED") && details.includes("google.rpc.RetryInfo");
        reject(Object.assign(new Error(decodeURIComponent(message)), { isRefusal }));
        // Only an upload needs a reset to end it. HTTP/2 closes a connection that sends too many.
        if (!stream.writableFinished) stream.destroy();
      }
      stream.on("response", settle).on("trailers", settle).on("error", reject);
      stream.on("close", () => reject(new Error("the call ended without a status")));
      stream.resume().end(frame);
    });
}
