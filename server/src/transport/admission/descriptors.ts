import { readFileSync } from "node:fs";
import {
  createFileRegistry,
  type DescExtension,
  type DescMessage,
  type DescMethod,
  type FileRegistry,
  fromBinary,
  getOption,
  ScalarType,
} from "@bufbuild/protobuf";
import { FileDescriptorSetSchema, MethodOptions_IdempotencyLevel } from "@bufbuild/protobuf/wkt";

/** What admission reads from the descriptor of one of Plinth's own methods. */
export interface MethodRules {
  scope: string;
  input: DescMessage;
  onlyReads: boolean;
  /** Whether the method can act for a user, by the metadata `plinth-session`. */
  actsForUsers: boolean;
  /** Whether the method is about all sites, so that the site named in the metadata need not exist. */
  ignoresSite: boolean;
  /** Whether the request can hold bytes, which gives it the larger size limit. */
  carriesFiles: boolean;
}

const INSTALLATION_METHODS = ["CreateSite", "ListSites", "DeleteSite", "ListSecrets"];

/** These methods reach objects only through the store's rules, directly or by a template. */
export const actsForUsers = (name: string, scope: string): boolean =>
  ["any", "objects:read", "objects:write", "pages:render"].includes(scope) || name === "SendMail";

let loaded: FileRegistry | undefined;

/** Returns the API's descriptors without their comments, which would take most of the time to read. */
export function descriptors(): FileRegistry {
  loaded ??= createFileRegistry(
    fromBinary(FileDescriptorSetSchema, readFileSync(new URL("../rules.binpb", import.meta.url))),
  );
  return loaded;
}

export function methodDescriptor(path: string): DescMethod {
  const [, service = "", name] = path.split("/");
  const method = descriptors()
    .getService(service)
    ?.methods.find((candidate) => candidate.name === name);
  if (!method) throw new Error(`${path} has no descriptor`);
  return method;
}

/** Returns the rules by method path, such as "/plinth.v1.Sites/GetSite". */
export function loadRules(): Map<string, MethodRules> {
  const registry = descriptors();
  const scopeOption = registry.getExtension("plinth.v1.scope") as DescExtension;
  const methods = new Map<string, MethodRules>();
  for (const service of registry) {
    if (service.kind !== "service" || !service.typeName.startsWith("plinth.")) continue;
    for (const method of service.methods) {
      const scope = String(getOption(method, scopeOption));
      if (!scope) throw new Error(`${service.typeName}.${method.name} has no scope option`);
      methods.set(`/${service.typeName}/${method.name}`, {
        scope,
        input: method.input,
        onlyReads: method.idempotency === MethodOptions_IdempotencyLevel.NO_SIDE_EFFECTS,
        actsForUsers: actsForUsers(method.name, scope),
        ignoresSite: INSTALLATION_METHODS.includes(method.name),
        carriesFiles: carriesFiles(method.input),
      });
    }
  }
  return methods;
}

function carriesFiles(message: DescMessage, seen = new Set<DescMessage>()): boolean {
  if (seen.has(message)) return false;
  seen.add(message);
  return message.fields.some(
    (field) => field.scalar === ScalarType.BYTES || (field.message && carriesFiles(field.message, seen)),
  );
}
