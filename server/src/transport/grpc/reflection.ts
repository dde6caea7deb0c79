import { readFile } from "node:fs/promises";
import type { Method } from "../admission/method.js";

type Reflection = Awaited<ReturnType<typeof load>>;

/**
 * Returns the methods by which tools ask for the API. Their library loads at the first call, as most servers never get
 * one.
 */
export function reflectionMethods(serviceNames: string[]): Method[] {
  let loaded: Reflection;
  // The two versions differ only in name, and older tools ask for v1alpha.
  return ["v1", "v1alpha"].map((version) => ({
    path: `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`,
    requestStream: true,
    responseStream: true,
    rules: undefined,
    // A stream's messages are decoded as its handler pulls them, which is after the library has loaded.
    decode: (bytes) => loaded.requestDeserialize(bytes),
    encode: (response) => loaded.responseSerialize(response),
    async *handle(requests, context) {
      loaded ??= await load(serviceNames);
      yield* loaded.serverReflectionInfo(requests, context as never);
    },
  }));
}

async function load(serviceNames: string[]) {
  const { ServerReflection, ServerReflectionService } = await import("nice-grpc-server-reflection");
  const descriptors = await readFile(new URL("../descriptors.binpb", import.meta.url));
  return { ...ServerReflectionService.serverReflectionInfo, ...ServerReflection(descriptors, serviceNames) };
}
