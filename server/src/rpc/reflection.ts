import type { TsProtoServiceDefinition } from "nice-grpc";
import { ServerReflectionService } from "nice-grpc-server-reflection";

/** Reflection, described as the other services are. Its two versions differ only in name; older tools ask for v1alpha. */
export function reflectionServices(): TsProtoServiceDefinition[] {
  const method = ServerReflectionService.serverReflectionInfo;
  const codec = <Message>(encode: (message: Message) => Buffer, decode: (bytes: Buffer) => Message) => ({
    encode: (message: Message) => ({ finish: () => encode(message) }),
    decode,
  });
  const serverReflectionInfo = {
    name: "ServerReflectionInfo",
    requestType: codec(method.requestSerialize, method.requestDeserialize),
    requestStream: true,
    responseType: codec(method.responseSerialize, method.responseDeserialize),
    responseStream: true,
    options: {},
  };
  return ["v1", "v1alpha"].map((version) => ({
    name: "ServerReflection",
    fullName: `grpc.reflection.${version}.ServerReflection`,
    methods: { serverReflectionInfo },
  }));
}
