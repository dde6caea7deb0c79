// Recognises the hashes of other systems, which must never be imported as passwords in plain text.

/** The first match names the format. No pattern has nested repeats, so long input costs linear time. */
const SHAPES: [description: string, pattern: RegExp][] = [
  ["a Werkzeug hash", /^(pbkdf2|scrypt):[\w:]+\$\S{16,}$/],
  ["a Django hash", /^(pbkdf2_\w+|argon2|bcrypt(_sha256)?|scrypt|sha\d+|md5|crypt|unsalted_\w+)\$\S{14,}$/],
  ["Django's mark for an unusable password", /^![A-Za-z\d]{40}$/],
  ["a WordPress or phpBB hash", /^(\$[PH]\$|\$wp\$)\S{16,}$/],
  ["a Drupal hash", /^U?\$[SPH]\$\S{16,}$/],
  ["a hash in the modular crypt format", /^\$[\w,=-]+\$\S{16,}$/],
  ["an LDAP or Spring hash", /^\{[\w.@-]+\}\S{13,}$/],
  ["a hex hash", /(^(0x|\\x|\*)?|[:$.|])[\da-f]{32,}($|[:$.|])/i],
  ["a base64 hash", /(^|[:$.|])[\w+/-]{22,}==?($|[:$.|])/],
  // These are the unpadded lengths of MD5, SHA-1, SHA-256 and SHA-512, each with the last characters that it can have.
  [
    "a base64 hash",
    /^(?=.*[A-Z])(?=.*[a-z])(([A-Za-z\d+/]{21}|[A-Za-z\d+/]{85})[AQgw]|([A-Za-z\d+/]{26}|[A-Za-z\d+/]{42})[AEIMQUYcgkosw048])$/,
  ],
];

/** Returns what the text looks like, such as "a Django hash", or undefined if it looks like no hash. */
export function hashShapeOf(text: string): string | undefined {
  const trimmed = text.trim();
  return SHAPES.find(([, pattern]) => pattern.test(trimmed))?.[0];
}
