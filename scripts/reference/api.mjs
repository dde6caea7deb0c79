// Reads the services, types and comments for the API reference from a descriptor set that has its source comments.
import { createFileRegistry, fromBinary, getOption } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { readComments } from "../../server/dist/transport/openapi/comments.js";

/** This table names the page for each proto file that declares neither a service nor its requests. */
const PAGE_OF_FILE = {
  "plinth/v1/drawing": "image-ops.md",
  "plinth/v1/errors": "errors.md",
  "plinth/v1/image_files": "image-ops.md",
  "plinth/v1/image_filters": "image-ops.md",
  "plinth/v1/image_steps": "image-ops.md",
  "plinth/v1/login_methods": "identity.md",
  "plinth/v1/page_objects": "pages.md",
};

export const pageOfService = ({ name }) => `${name.replace(/\B[A-Z]/g, "-$&").toLowerCase()}.md`;

export function readApi(descriptorSet) {
  const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, descriptorSet));
  const own = [...registry].filter(({ typeName }) => typeName.startsWith("plinth."));
  const services = own.filter(({ kind }) => kind === "service").sort((a, b) => (a.name < b.name ? -1 : 1));
  const types = own.filter(({ kind }) => kind === "message" || kind === "enum");
  const methods = services.flatMap((service) => service.methods);
  const scopeOption = registry.getExtension("plinth.v1.scope");
  const alwaysSetOption = registry.getExtension("plinth.v1.always_set");

  /** Returns the call that a message is the request or the response of, if any. */
  const methodOf = (type) => methods.find(({ input, output }) => input === type || output === type);

  function pageOf({ file }) {
    const service = methods.find(({ input }) => input.file === file)?.parent;
    const page = service ? pageOfService(service) : PAGE_OF_FILE[file.name];
    if (!page) throw new Error(`Name the page for ${file.proto.name} in scripts/reference/api.mjs.`);
    return page;
  }

  return {
    services,
    types,
    scopeOption,
    methodOf,
    pageOf,
    typesOn: (page) => types.filter((type) => pageOf(type) === page),
    scopeOf: (method) => getOption(method, scopeOption),
    commentOf: readComments(registry),
    isAlwaysSet: (field) => getOption(field, alwaysSetOption),
  };
}
