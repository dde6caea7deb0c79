import { DOMParser, type Element, type Node, onErrorStopParsing, XMLSerializer } from "@xmldom/xmldom";

/** Location properties are matched by name in any namespace, as drones and photo managers have their own. */
const LOCATION =
  /gps|location|latitude|longt?itude|altitude|^geo|^(city|state|provincestate|country(code|name)?|worldregion|lat|lon|lng)$/i;
/** These were true only of the old file: its orientation, size, profile, previews and attached images. */
const STALE = /^(Orientation|Image(Width|Length)|Pixel[XY]Dimension|ICCProfile|Thumbnails|HasExtendedXMP|MakerNote)$/;
const ATTACHMENTS =
  /^http:\/\/ns\.(google\.com\/photos\/(1\.0\/(image|depthmap|container|camera)|dd)|adobe\.com\/hdr-gain-map)/;
const MAX_BYTES = 4 * 2 ** 20;

/** A packet that cannot be parsed cannot be cleaned, and is dropped. */
export function filterXmp(packet: Buffer, keepLocation: boolean): string | undefined {
  if (packet.length > MAX_BYTES) return undefined;
  const isDropped = ({ localName, namespaceURI, nodeName }: Node) =>
    !nodeName.startsWith("xmlns") &&
    (STALE.test(localName ?? "") ||
      ATTACHMENTS.test(namespaceURI ?? "") ||
      (!keepLocation && LOCATION.test(localName ?? "")));

  function clean(element: Element): void {
    for (const attribute of [...element.attributes]) if (isDropped(attribute)) element.removeAttributeNode(attribute);
    for (const child of [...element.childNodes]) {
      if (child.nodeType === child.COMMENT_NODE || isDropped(child)) element.removeChild(child);
      else if (child.nodeType === child.ELEMENT_NODE) clean(child as Element);
    }
  }

  try {
    const text = packet.toString();
    const xml = text.slice(text.indexOf("<"), text.lastIndexOf(">") + 1);
    const root = new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, "text/xml").documentElement;
    if (!root) return undefined;
    clean(root);
    const body = new XMLSerializer().serializeToString(root);
    return `<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>${body}<?xpacket end="w"?>`;
  } catch {
    return undefined;
  }
}
