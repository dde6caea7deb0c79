/** A file that cannot be read, or not in only one way. The message names the place, the cause and the remedy. */
export class FileFault extends Error {}
