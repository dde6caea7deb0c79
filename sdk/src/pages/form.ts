// Reads a posted form as the bytes of application/x-www-form-urlencoded, which the server decodes.
import { Refusal } from "./responses.js";

export async function readForm(request: Request, maxBytes: number): Promise<Uint8Array> {
  const type = request.headers.get("content-type") ?? "";
  const body = await readBody(request, maxBytes);
  if (!body.length || /^application\/x-www-form-urlencoded\s*(;|$)/i.test(type)) return body;
  if (!/^multipart\/form-data\s*;/i.test(type))
    throw new Refusal(415, "A form must be application/x-www-form-urlencoded or multipart/form-data.");
  // formData() reads only UTF-8. With each byte as a character of its own, any charset passes through it.
  const characters = new TextDecoder("utf-16le").decode(new Uint16Array(body));
  const fields = await new Response(characters, { headers: { "content-type": type } })
    .formData()
    .catch(() => Promise.reject(new Refusal(400, "The form is not valid multipart/form-data.")));
  const pairs: string[] = [];
  fields.forEach((value, name) => {
    // An uploaded file's value is its name.
    pairs.push(`${escaped(name)}=${escaped(typeof value === "string" ? value : value.name)}`);
  });
  return Uint8Array.from(pairs.join("&"), (character) => character.charCodeAt(0));
}

const escaped = (text: string) => text.replace(/[%&=+]/g, encodeURIComponent);

async function readBody(request: Request, maxBytes: number): Promise<Uint8Array> {
  const tooLarge = () => new Refusal(413, `A form may have at most ${maxBytes} bytes.`);
  if (Number(request.headers.get("content-length")) > maxBytes) throw tooLarge();
  let size = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge();
      controller.enqueue(chunk);
    },
  });
  try {
    return new Uint8Array(await new Response(request.body?.pipeThrough(counter)).arrayBuffer());
  } catch {
    throw size > maxBytes ? tooLarge() : new Refusal(400, "The form was cut short.");
  }
}
